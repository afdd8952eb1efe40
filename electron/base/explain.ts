// The one place where an error becomes words.
import { getSystemErrorMap } from 'node:util';
import { toFsError, type Errno, type FsError, type Reason } from './errors';
import { MAX_PATH_BYTES } from './paths';
import { octal, quoteForShell } from './text';

/** An error as plain data, fit to cross a thread or process boundary whole. */
export interface Explanation {
  code: Errno;
  operation: string;
  path?: string | undefined;
  status?: number | undefined;
  reason?: Reason | undefined;
  /** "Could not open demo:/a.txt." */
  summary: string;
  cause: string;
  remedy: string;
}

type Words = [cause: string, remedy: string];

const SHOWN_AT_EACH_END = 40;

const DAMAGED_DISK: Words = ['The file system is damaged.', 'Unmount it and check it with fsck.'];

const STORE_LINKS = 'Turn on the mount option mfsymlinks, which stores links as small files.';

const BY_ERRNO: Partial<Record<Errno, Words>> = {
  ENOENT: ['It does not exist.', 'Check the name, or whether it was moved or deleted.'],
  EEXIST: ['Something with that name already exists.', 'Choose another name, or remove it first.'],
  ENOTDIR: ['Part of the path is not a folder.', 'Check the path.'],
  EISDIR: ['It is a folder.', 'Name a file instead.'],
  ENOTEMPTY: ['The folder is not empty.', 'Remove what is in it first.'],
  EACCES: ['Your account lacks permission.', 'Check its owner and mode, and those of its folder.'],
  EPERM: ['Your account may not do that.', 'Check who owns it.'],
  EROFS: ['The file system is read-only.', 'Choose a place that can be written to.'],
  ENOSPC: ['There is no space left on the disk.', 'Free some space and try again.'],
  EDQUOT: ['The disk quota is used up.', 'Free some space and try again.'],
  EFBIG: ['The file is too large for that disk.', 'Choose another disk.'],
  ELOOP: ['It is a link that cannot be followed, or links form a loop.', 'Check where the link points.'],
  ENAMETOOLONG: ['The name or path is too long.', 'Shorten it.'],
  EXDEV: ['The two places are on different file systems.', 'Copy it instead.'],
  EBUSY: ['It is in use.', 'Close what uses it and try again.'],
  ETXTBSY: ['Another program has it open.', 'Close that program and try again.'],
  EMFILE: ['Too many files are open.', 'Close some files and try again.'],
  ENFILE: ['Too many files are open.', 'Close some files and try again.'],
  ENOMEM: ['The host has run out of memory or file handles.', 'Close files open on any share, then try again.'],
  EINVAL: ['The request is not valid for it.', 'Check the names and values given.'],
  EBADF: ['The file is not open for that.', 'Open it again.'],
  EILSEQ: ['The name is not valid UTF-8.', 'Rename it where it is stored.'],
  ENOSYS: ['This version of VirtualBox does not offer that.', 'Update VirtualBox on the host.'],
  ENOTSUP: ['That is not supported here.', 'Choose another place.'],
  EIO: ['The disk reported a read or write error.', 'Check the disk and try again.'],
  ECANCELED: ['It was cancelled.', 'Start it again when you are ready.'],
  EINTR: ['It was interrupted again and again.', 'Try again.'],
  ETIMEDOUT: ['No answer came in time.', 'Try again.'],
  EHOSTDOWN: [
    'It is on a mount that has lost the connection to its host.',
    'Try again once the host is back; the mount recovers by itself.',
  ],
  ENOTCONN: [
    'The connection to the host, or to the program that serves this mount, has ended.',
    'Try again. If a mount has lost its program, unmount it with “fusermount3 -u” and mount it again.',
  ],
  ESTALE: ['It was removed or replaced on the machine that stores it.', 'Open it again.'],
  EREMOTEIO: ['The machine that stores it reported a read or write error.', 'Check its disk and try again.'],
  EUCLEAN: DAMAGED_DISK,
  EBADMSG: DAMAGED_DISK,
  ENOMEDIUM: ['There is no disk in the drive.', 'Insert one and try again.'],
  ENOKEY: ['It is encrypted, and locked.', 'Unlock it and try again.'],
  EKEYEXPIRED: ['The key or ticket that gives access to it has expired.', 'Log in to its server again.'],
};

function wordsForReason(reason: Reason): Words {
  switch (reason.kind) {
    case 'mapping': {
      const shown = `mode ${octal(reason.mode)}, owner ${reason.uid} and group ${reason.gid}`;
      const folder = reason.folder && `folder ${reason.folder}`;
      return reason.option
        ? [
            `The mount option ${reason.option} leaves ${folder ? `the ${folder}` : 'it'} with ${shown}.`,
            "Change that option in the share's settings or with -o.",
          ]
        : [
            `${folder ? `The ${folder}` : 'It'} has ${shown}, and that mode comes from the host.`,
            'Change it with chmod, or set fmode or dmode.',
          ];
    }
    case 'mounted-read-only':
      return ['The share has the option ro.', "Turn that off in the share's settings, or pass -o rw."];
    case 'share-read-only':
      return [`The host shares ${reason.share} read-only.`, "Clear “Read-only” in the VM's Shared Folders settings."];
    case 'share-missing':
      return [
        `The host has no share named ${reason.share}.`,
        reason.offered.length > 0
          ? `It offers ${reason.offered.join(', ')}.`
          : "Add one in the VM's Shared Folders settings.",
      ];
    case 'share-gone':
      return [
        `The host no longer offers ${reason.share}, or its folder is missing there.`,
        "Check the VM's Shared Folders settings; the share returns by itself.",
      ];
    case 'host-denied':
      return ['The host account that runs the VM lacks permission.', 'Change its owner or mode on the host.'];
    case 'host-busy':
      return ['A program on the host or in the guest has it open.', 'Close that program and try again.'];
    case 'read-only-attribute':
      return ['It is marked read-only on the host.', 'Make it writable with chmod, or in its properties on the host.'];
    case 'mode-kept': {
      const kept = `The host kept the mode ${octal(reason.mode)}.`;
      if (!reason.isWindows) return [kept, 'Change it on the host, or set fmode or dmode for the share.'];
      return [
        `${kept} Windows stores only whether a file is read-only.`,
        'To show another mode, set fmode or dmode for the share.',
      ];
    }
    case 'no-link-privilege':
      return [
        'On the host, VirtualBox lacks the privilege that Windows asks for to make a link.',
        `${STORE_LINKS} For real links, run VirtualBox as an administrator, or give its account the right to create symbolic links.`,
      ];
    case 'links-forbidden': {
      const key = quoteForShell(`VBoxInternal2/SharedFoldersEnableSymlinksCreate/${reason.share}`);
      return [
        'The host forbids making this link in this share.',
        `${STORE_LINKS} For real links, run this on the host, then power the VM off and on: VBoxManage setextradata VM_NAME ${key} 1`,
      ];
    }
    case 'link-leaves-share':
      return [
        `It is a link to ${reason.target}, which is outside the share.`,
        'Share the folder it points to as well.',
      ];
    case 'refused-character':
      return [`The host does not allow ${JSON.stringify(reason.character)} in a name.`, 'Choose a name without it.'];
    case 'too-long': {
      const limit =
        reason.limitBytes === undefined ? 'more than the host takes' : `and the limit is ${reason.limitBytes}`;
      return [`The ${reason.what} is ${reason.bytes} bytes long, ${limit}.`, `Shorten the ${reason.what}.`];
    }
    case 'unspellable':
      return [`The name cannot be spelt in ${reason.charset}.`, 'Rename it, or change the mount option nls.'];
    case 'hidden-names':
      return ['The folder looks empty, but the host may hold names that it cannot show.', 'Look at it on the host.'];
    case 'not-regular':
      return ['It is a pipe, socket or device, not a file.', 'Only files, folders and links can be used.'];
    case 'not-in-protocol':
      return [`Shared folders have no ${reason.feature}.`, "Use the guest's own disk for that."];
    case 'connection-lost':
      return ['The connection to the host was lost.', 'Try again once the host is back.'];
    case 'handle-lost':
      return ['The host dropped the open file, and it has since been removed or replaced.', 'Open it again.'];
    case 'outcome-unknown':
      return [
        'The call was interrupted, and the host may or may not have carried it out.',
        'Check the result before trying again.',
      ];
    case 'malformed-reply':
      return [`The host's answer made no sense: ${reason.detail}.`, 'Try again, and report it if it recurs.'];
    case 'limit':
      return [`${reason.what} is over the limit of ${reason.limit}.`, reason.remedy ?? 'Stay below that limit.'];
    case 'unusable-settings':
    case 'stated':
      return [reason.cause, reason.remedy];
  }
}

function wordsForErrno({ code, status }: FsError): Words {
  const known = BY_ERRNO[code];
  if (known) return known;
  const systemText = [...getSystemErrorMap().values()].find(([name]) => name === code)?.[1] ?? code;
  const cause =
    status === undefined ? `The system said: ${systemText}.` : `The host answered with VirtualBox status ${status}.`;
  return [cause, 'Try again, and run “gangway doctor” if it recurs.'];
}

/** A path that is over the limit would bury the words that say so. */
function legible(path: string): string {
  if (path.length <= MAX_PATH_BYTES) return path;
  const characters = Array.from(path);
  return [...characters.slice(0, SHOWN_AT_EACH_END), '…', ...characters.slice(-SHOWN_AT_EACH_END)].join('');
}

export function explain(thrown: unknown): Explanation {
  const error = toFsError(thrown, { operation: 'finish' });
  const { code, operation, path, status, reason } = error;
  const [cause, remedy] = reason ? wordsForReason(reason) : wordsForErrno(error);
  const summary = `Could not ${operation}${path === undefined ? '' : ` ${legible(path)}`}.`;
  return { code, operation, path, status, reason, summary, cause, remedy };
}

export const sentence = ({ summary, cause, remedy }: Explanation): string => `${summary} ${cause} ${remedy}`;
