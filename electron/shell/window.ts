import { join } from 'node:path';
import { BrowserWindow, nativeImage, nativeTheme, type WebContents } from 'electron';
import * as z from 'zod/mini';
import icon from '../../build/icons/128x128.png?inline';
import { VersionedFile } from '../base/versioned-file';
import { appFolders } from '../base/xdg';

const MIN_SIZE = { minWidth: 640, minHeight: 420 };
const FIRST_SHAPE = { width: 1180, height: 740, maximized: false };

const shapeSchema = z.object({
  width: z.int().check(z.positive()),
  height: z.int().check(z.positive()),
  maximized: z.boolean(),
});
export type WindowShape = z.infer<typeof shapeSchema>;

export const shapeFile = (onNotice: (error: unknown) => void): VersionedFile<WindowShape> =>
  new VersionedFile(
    join(appFolders().state, 'window.json'),
    { version: 1, parse: (stored) => shapeSchema.parse(stored) },
    onNotice,
  );

export function shapeOf(window: BrowserWindow): WindowShape {
  const { width, height } = window.getNormalBounds();
  return { width, height, maximized: window.isMaximized() };
}

/** The page goes nowhere, opens nothing and is granted nothing. */
function confine(contents: WebContents): void {
  contents.on('will-navigate', (event) => event.preventDefault());
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  contents.session.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  contents.session.setPermissionCheckHandler(() => false);
  contents.session.on('will-download', (event) => event.preventDefault());
  contents.session.setSpellCheckerLanguages([]);
}

export function createWindow(preload: string, shape: WindowShape = FIRST_SHAPE): BrowserWindow {
  const window = new BrowserWindow({
    ...MIN_SIZE,
    width: shape.width,
    height: shape.height,
    title: 'Gangway',
    icon: nativeImage.createFromDataURL(icon),
    // The page's --surface, shown until its first paint.
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#1e2024' : '#ffffff',
    webPreferences: { preload, sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false },
  });
  if (shape.maximized) window.maximize();
  confine(window.webContents);
  return window;
}
