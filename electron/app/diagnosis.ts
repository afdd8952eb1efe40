// Why no share can be reached, and what to do about it. It only looks: nothing is changed.
import { statSync } from 'node:fs';
import { userInfo } from 'node:os';
import type { FsError } from '../base/errors';
import { explain } from '../base/explain';
import { octal, quoteForShell } from '../base/text';
import { STATUS } from '../shfl/status';
import { accountNames } from '../vboxsf/options/accounts';
import { isGuest, loadedDriver } from './guest';
import type { HostChoice } from './host-choice';

/** Plain data, for the terminal and the window alike. */
export interface Diagnosis {
  /** `unreachable` is any other failure, such as a socket that nobody serves. */
  kind: 'not-a-guest' | 'no-driver' | 'no-permission' | 'no-service' | 'no-shares' | 'unreachable';
  title: string;
  cause: string;
  remedy: string;
  /** Shell commands that carry out the remedy, for the user to run. */
  commands: string[];
  warning?: string;
}

const DEVICE_GROUP = 'vboxsf';
const UDEV_RULE = `KERNEL=="vboxuser", SUBSYSTEM=="misc", GROUP="${DEVICE_GROUP}", MODE="0660"`;
const GROUP_READ_WRITE = 0o060;

export const NOT_A_GUEST: Diagnosis = {
  kind: 'not-a-guest',
  title: 'This machine is not a VirtualBox guest',
  cause: 'It has neither the VirtualBox guest device (PCI 80ee:cafe) nor /dev/vboxuser.',
  remedy: 'Run Gangway inside a VirtualBox VM. To try it here, share a local folder with --share NAME=DIR.',
  commands: [],
};

export const NO_SHARES: Diagnosis = {
  kind: 'no-shares',
  title: 'The host offers no shares',
  cause: 'The shared-folder service answers, but no folder is shared with this VM.',
  remedy: "Add one under Devices > Shared Folders in the VM's window, or run this on the host. No restart is needed.",
  commands: ['VBoxManage sharedfolder add VM_NAME --name NAME --hostpath FOLDER --transient'],
};

const NO_SERVICE: Diagnosis = {
  kind: 'no-service',
  title: 'The host has no shared-folder service',
  cause: 'The host answers, but it is not running the service VBoxSharedFolders for this VM.',
  remedy: 'Power the VM off and start it again. If that does not help, repair or reinstall VirtualBox on the host.',
  commands: [],
};

function tooManyClients({ kind }: HostChoice): Diagnosis {
  return {
    kind: 'unreachable',
    title: 'Too many programs are using the shared folders',
    cause:
      'The host serves at most 66 clients at a time, and all are taken. Each Gangway window, mount and command is one.',
    remedy: 'Wait for some to finish, or close or unmount those that you do not need. Then try again.',
    commands: kind === 'device' ? ['sudo fuser --verbose /dev/vboxuser /dev/vboxguest'] : [],
  };
}

function noDriver(path: string, root: string): Diagnosis {
  const common = { kind: 'no-driver', title: 'The VirtualBox guest driver is missing' } as const;
  if (loadedDriver(root)) {
    return {
      ...common,
      cause: `The driver vboxguest is loaded, but ${path} does not exist.`,
      remedy: 'In a container or sandbox, pass the device through. Otherwise load the driver again.',
      commands: ['sudo modprobe -r vboxguest && sudo modprobe vboxguest'],
    };
  }
  return {
    ...common,
    cause: `This is a VirtualBox guest, but the driver vboxguest is not loaded, so ${path} does not exist.`,
    remedy:
      "Load it. If this kernel has none, install your distribution's standard kernel or the Guest Additions. " +
      'The vboxsf module is not needed.',
    commands: ['sudo modprobe vboxguest'],
  };
}

function notTheDevice(path: string): Diagnosis {
  return {
    kind: 'no-driver',
    title: 'That is not the VirtualBox guest device',
    cause: `No VirtualBox guest driver answers at ${path}.`,
    remedy: 'Check the path given to --host device:PATH. It is normally /dev/vboxuser.',
    commands: [],
  };
}

function currentUser(): string {
  try {
    return quoteForShell(userInfo().username);
  } catch {
    return '"$USER"'; // The account has no entry in the user database.
  }
}

/** The device's mode, and its group if joining that group would be enough. */
function deviceAccess(path: string): { description: string; openToGroup?: string | undefined } {
  try {
    const { mode, uid, gid } = statSync(path);
    const user = accountNames('user')(uid);
    const group = accountNames('group')(gid);
    return {
      description: `${path} has mode ${octal(mode)}, owner ${user} and group ${group}`,
      openToGroup: gid !== 0 && (mode & GROUP_READ_WRITE) === GROUP_READ_WRITE ? group : undefined,
    };
  } catch {
    return { description: `${path} is out of reach` };
  }
}

function noPermission(path: string): Diagnosis {
  const { description, openToGroup } = deviceAccess(path);
  const join = (group: string) => `sudo usermod --append --groups ${quoteForShell(group)} ${currentUser()}`;
  return {
    kind: 'no-permission',
    title: 'You have no permission to open the VirtualBox device',
    cause: `${description}, so your account may not open it.`,
    remedy: openToGroup
      ? `Join the group ${openToGroup}, then log out and in again.`
      : 'An administrator can open it to a group with a udev rule, once. Then log out and in again.',
    commands: openToGroup
      ? [join(openToGroup)]
      : [
          `sudo groupadd --system --force ${DEVICE_GROUP}`,
          join(DEVICE_GROUP),
          `echo '${UDEV_RULE}' | sudo tee /etc/udev/rules.d/70-gangway.rules`,
          'sudo udevadm control --reload && sudo udevadm trigger --name-match=vboxuser',
        ],
    warning:
      'Whoever can open the device reaches every share of this VM, whatever owners and modes a mount sets. ' +
      "Only a share's read-only flag and the host account's permissions limit them.",
  };
}

function unreachable(host: HostChoice, error: FsError): Diagnosis {
  const common = { kind: 'unreachable', title: 'The host cannot be reached', commands: [] as string[] } as const;
  if (host.kind === 'unix' && (error.code === 'ENOENT' || error.code === 'ECONNREFUSED')) {
    return {
      ...common,
      cause: `Nothing is serving the socket ${host.path}.`,
      remedy: 'Check the path, or start a host there.',
      commands: [`gangway host --socket ${quoteForShell(host.path)} --share NAME=DIR`],
    };
  }
  const { summary, cause, remedy } = explain(error);
  return { ...common, cause: `${summary} ${cause}`, remedy };
}

/** Explains a failure to connect or to list the shares. */
export function diagnose(host: HostChoice, error: FsError, root = '/'): Diagnosis {
  if (error.status === STATUS.HGCM_SERVICE_NOT_FOUND) return NO_SERVICE;
  if (error.status === STATUS.HGCM_TOO_MANY_CLIENTS) return tooManyClients(host);
  if (host.kind !== 'device') return unreachable(host, error);
  switch (error.code) {
    case 'EACCES':
    case 'EPERM':
      return noPermission(host.path);
    case 'ENOENT':
      return isGuest(root) ? noDriver(host.path, root) : NOT_A_GUEST;
    case 'ENODEV':
    case 'ENXIO':
    case 'ENOTTY':
    case 'EINVAL':
    case 'ENOTSUP':
    case 'EISDIR':
    case 'ENOTDIR':
      return notTheDevice(host.path);
    default:
      return unreachable(host, error);
  }
}
