import { Option } from 'commander';
import type { SyncFlags } from '../files/sync';
import { jsonOption, type Definition, type Task } from './definition';
import { checksumOption } from './diff';
import { excludeOption } from './exclude-option';

const once = (source: string, destination: string, flags: SyncFlags): Task => ({
  touchesFiles: true,
  passesOver: 'trees',
  onWorkspace: async (workspace) => (await import('../files/sync')).sync(workspace, source, destination, flags),
});

const watching = (source: string, destination: string, flags: SyncFlags): Task => ({
  touchesFiles: true,
  serves: true,
  onWorkspace: async (workspace) =>
    (await import('../files/sync-watch')).syncAndWatch(workspace, source, destination, flags),
});

export const sync: Definition = (program, accept) =>
  program
    .command('sync <source> <destination>')
    .description('bring one folder level with another')
    .option('--two-way', 'carry changes and deletions both ways')
    .option('--delete', 'remove what the source lacks')
    .addOption(new Option('--watch', 'go on, and sync each change, until interrupted').conflicts('dryRun'))
    .option('-n, --dry-run', 'print the plan, and change nothing')
    .option('--force', 'go on although a side is missing, emptied or replaced, or would lose most of its files')
    .addOption(checksumOption())
    .addOption(excludeOption())
    .addOption(jsonOption())
    .action((source: string, destination: string, flags: SyncFlags) =>
      accept((flags.watch ? watching : once)(source, destination, flags)),
    );
