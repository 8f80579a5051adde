import { app } from 'electron';
import { openStudioWindow } from './window';

app.on('window-all-closed', () => app.quit());

// Not awaited: Electron becomes ready only after this module has run to its end.
void app.whenReady().then(() => {
  const studio = openStudioWindow();
  // A write in progress must end, and devices must be logged out, before the process does.
  app.once('will-quit', (event) => {
    event.preventDefault();
    void studio.close().finally(() => app.exit());
  });
});
