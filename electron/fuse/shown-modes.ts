// `mv`, `cp -p` and `tar` take the mode that they are shown for real. Windows makes up 0777, which would leave whatever
// they take out of the share writable by all. This changes only what is shown: the engine decides who may do what.
import { currentUmask } from '../base/umask';
import type { Mount } from '../vboxsf/mount';
import type { Stat } from '../vboxsf/types';

const WRITE_BY_GROUP_OR_OTHERS = 0o022;

/** Gives a function that takes the umask off a made-up mode, unless an option says what to show. */
export function modesShownOn(mount: Mount, isOpenToOthers: boolean): (stat: Stat) => number {
  // A mount that others can read must not look private.
  const umask = currentUmask() & (isOpenToOthers ? WRITE_BY_GROUP_OR_OTHERS : ~0);
  return ({ type, mode, kept }) => {
    if (kept || mount.hostKind !== 'windows' || type === 'symlink') return mode;
    const { dmode, dmask, fmode, fmask } = mount.options.written;
    return (type === 'directory' ? (dmode ?? dmask) : (fmode ?? fmask)) === undefined ? mode & ~umask : mode;
  };
}
