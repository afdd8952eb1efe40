// What programs put beside the files that they work on.
import type { FileType } from '../../volumes/volume';

const SCRATCH =
  /^(.*~|#.*#|\.~lock\..*#|\..*\.(sw[a-p]|kate-swp)|\.goutputstream-.*|\.gw-.*|.*\.(part|partial|crdownload))$/s;

/**
 * Backups, locks, swap files and saves under way. They are not sent: no deletion is passed on, so they would stay on
 * the share for ever, and a lock of git's would stop the host's git.
 */
export function isScratch(path: string): boolean {
  const names = path.split('/');
  return SCRATCH.test(names.at(-1) ?? '') || (names.includes('.git') && path.endsWith('.lock'));
}

/**
 * What may be removed unasked: a lock of LibreOffice or Emacs, or the backup of a file that is there. A hidden name
 * proves nothing: a swap file holds unsaved text, and a save that is under way has one too.
 */
export function isLitter(path: string, type: FileType, isThere: (path: string) => boolean): boolean {
  const name = path.slice(path.lastIndexOf('/') + 1);
  if (type === 'symlink') return name.startsWith('.#');
  return type === 'file' && (/^\.~lock\..*#$/s.test(name) || (name.endsWith('~') && isThere(path.slice(0, -1))));
}
