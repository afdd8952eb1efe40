import type { SyncFlags } from '../files/sync';
import { jsonOption, type Definition } from './definition';
import { checksumOption } from './diff';
import { excludeOption } from './exclude-option';

export const sync: Definition = (program, accept) =>
  program
    .command('sync <source> <destination>')
    .description('bring one folder level with another')
    .option('--two-way', 'carry changes and deletions both ways')
    .option('--delete', 'remove what the source lacks')
    .option('-n, --dry-run', 'print the plan, and change nothing')
    .option('--force', 'go on although a side is missing, emptied or replaced, or would lose most of its files')
    .addOption(checksumOption())
    .addOption(excludeOption())
    .addOption(jsonOption())
    .action((source: string, destination: string, flags: SyncFlags) =>
      accept({
        touchesFiles: true,
        passesOver: 'trees',
        onWorkspace: async (workspace) => (await import('../files/sync')).sync(workspace, source, destination, flags),
      }),
    );
