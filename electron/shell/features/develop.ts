import { defineShellFeature } from '../feature';

/** Under `npm run dev`, a line on standard input reloads the page, and F12 opens the developer tools. */
export default defineShellFeature({
  start({ window: { webContents } }) {
    if (process.env.GANGWAY_DEVELOP === '1') {
      process.stdin.on('data', () => webContents.reload());
      webContents.on('before-input-event', (_event, { type, key }) => {
        if (type === 'keyDown' && key === 'F12') webContents.toggleDevTools();
      });
    }
    return [];
  },
});
