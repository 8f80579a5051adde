import { defineConfig } from 'vite';

export default defineConfig({
  logLevel: 'warn',
  build: {
    ssr: 'app/cli/index.ts',
    outDir: 'out/cli',
    target: 'node20',
    // Chunks stay beside the entry, so that each finds out/renderer the same way.
    rolldownOptions: { output: { chunkFileNames: '[name]-[hash].js' } },
  },
});
