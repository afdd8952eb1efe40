// Which names Windows takes, which it takes for the same, and which it changes.
import { STATUS } from '../../../shfl/status';
import { refuse } from '../../refusal';
import type { HostPath } from '../system';

const MAX_NAME_UNITS = 255;
/** VirtualBox gives a longer path the prefix \\?\, which turns Win32's changes off. */
const MAX_WIN32_PATH_UNITS = 243;
const WILDCARDS = /[*?<>"]/;
/** As up to Windows 10: with any extension too. Microsoft's list has the superscript digits. */
const DEVICE_NAME = /^(?:NUL|CON|PRN|AUX|(?:COM|LPT)[1-9¹²³]) *(?:\.|$)/i;

/** NTFS maps single UTF-16 units, and only pairs that lead back. So ß is not SS, and ı is not I. */
function upperUnit(unit: string): string {
  const upper = unit.toUpperCase();
  return upper.length === 1 && upper.toLowerCase() === unit ? upper : unit;
}

export const upperCase = (name: string): string =>
  /^\p{ASCII}*$/u.test(name) ? name.toUpperCase() : name.replace(/[^]/g, upperUnit);

export interface WindowsPath {
  /** The share's folder, and the names below it. */
  top: string;
  names: string[];
  endsInSlash: boolean;
  isDevice: boolean;
}

/** For lookups and folder opens, which VirtualBox makes through the NT interface. That takes names as they are. */
export function ntPath({ share, path }: HostPath): WindowsPath {
  const names = path.slice(share.directory.length).split('/').filter(Boolean);
  // NTFS answers STATUS_OBJECT_NAME_INVALID to a name that is too long.
  if (names.some((name) => name.length > MAX_NAME_UNITS || WILDCARDS.test(name))) refuse(STATUS.INVALID_NAME);
  return { top: share.directory, names, endsInSlash: path.endsWith('/'), isDevice: false };
}

/**
 * For all other calls, which go through Win32. By "File path formats on Windows systems" the last name loses all its
 * trailing dots and spaces, and any other a single dot. A last name with nothing else in it stands for its folder.
 */
export function win32Path(at: HostPath): WindowsPath {
  const given = ntPath(at);
  if (at.path.length > MAX_WIN32_PATH_UNITS) return given;
  const lastAt = given.endsInSlash ? -1 : given.names.length - 1;
  const names = given.names.map((name, index) => name.replace(index === lastAt ? /[. ]+$/ : /(?<!\.)\.$/, ''));
  return { ...given, names: names.filter(Boolean), isDevice: DEVICE_NAME.test(names[lastAt] ?? '') };
}
