import { defineConfig } from '@playwright/test';
import { CHROMIUM } from './test/e2e/support/programs';

// No test looks for the Bluetooth devices around this computer.
process.env.DBUS_SYSTEM_BUS_ADDRESS = 'unix:path=/nonexistent';

export default defineConfig({
  testDir: 'test/e2e',
  testMatch: '*.spec.ts',
  fullyParallel: true,
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 20_000 },
  forbidOnly: !!process.env.CI,
  reporter: 'list',
  use: {
    viewport: { width: 1280, height: 720 },
    locale: 'en-US',
    screenshot: 'only-on-failure',
    launchOptions: {
      executablePath: CHROMIUM,
      args: ['--disable-gpu', '--disable-quic', '--disable-background-networking'],
    },
  },
});
