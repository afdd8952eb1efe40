// Everything that differs between Electron 45, which the code is typed against, and 25, the oldest it runs on.
import * as electron from 'electron';

/** For the preload. Empty if the file is not on disk. */
export function pathOfFile(file: File): string {
  const { webUtils } = electron as Partial<typeof electron>;
  return webUtils ? webUtils.getPathForFile(file) : (file as File & { path: string }).path;
}
