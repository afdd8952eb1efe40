import type { Command } from 'commander';
import { absolutePath } from '../../base/exact-paths';
import type { Definition, Task } from './definition';

interface MountFlags {
  all?: boolean;
  whileNeeded?: boolean;
}

const mountOne = (share: string, point: string): Task => ({
  serves: true,
  onWorkspace: async (workspace) => (await import('../serving/mount-command')).mountCommand(workspace, share, point),
});

const mountAll = (whileNeeded: boolean): Task => ({
  serves: true,
  onWorkspace: async (workspace) =>
    (await import('../serving/mount-all-command')).mountAllCommand(workspace, whileNeeded),
});

export const mount: Definition = (program, accept) =>
  program
    .command('mount [share] [directory]')
    .usage('<share> <directory> | --all')
    .description('mount a share for every program, until interrupted')
    .option('--all', 'mount each share whose switch is on, and follow the host and the settings')
    .option('--while-needed', 'with --all: end once no share is to be mounted and no window is open')
    .action((share: string | undefined, directory: string | undefined, flags: MountFlags, command: Command) => {
      const { all = false, whileNeeded = false } = flags;
      if (all && share !== undefined) command.error('error: --all takes no share: it mounts those in the settings');
      if (all) return accept(mountAll(whileNeeded));
      if (whileNeeded) command.error('error: --while-needed goes only with --all');
      if (share === undefined || directory === undefined)
        command.error(`error: missing required argument '${share === undefined ? 'share' : 'directory'}'`);
      accept(mountOne(share.replace(/:\/?$/, ''), absolutePath(directory, 'the mount point')));
    });
