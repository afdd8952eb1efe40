// Tells Electron 45, which the code is typed against, from 25, the oldest it runs on. electron25/ makes up for what
// that one lacks.
import * as electron from 'electron';

/** For the preload. Empty if the file is not on disk. */
export function pathOfFile(file: File): string {
  const { webUtils } = electron as Partial<typeof electron>;
  return webUtils ? webUtils.getPathForFile(file) : (file as File & { path: string }).path;
}

export const isElectron25 = (): boolean => process.versions.electron.startsWith('25.');

/** Its clipboard holds one format at a time, and its drags carry nothing on Wayland. */
export const hasOldDesktopSupport = (): boolean => 'readBuffer' in electron.clipboard;

/** Whether the window is a Wayland client. Electron 25 is one only if it is told to be. */
export const isOnWayland = (): boolean => electron.app.commandLine.getSwitchValue('ozone-platform') === 'wayland';
