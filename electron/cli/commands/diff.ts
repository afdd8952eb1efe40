import { Option } from 'commander';
import type { DiffFlags } from '../files/diff';
import { jsonOption, type Definition } from './definition';
import { excludeOption } from './exclude-option';

export const checksumOption = (): Option => new Option('--checksum', 'compare the bytes instead of the times');

export const diff: Definition = (program, accept) =>
  program
    .command('diff <left> <right>')
    .description('list how two folders differ')
    .addOption(checksumOption())
    .addOption(excludeOption())
    .addOption(jsonOption())
    .action((left: string, right: string, flags: DiffFlags) =>
      accept({
        touchesFiles: true,
        passesOver: 'trees',
        onWorkspace: async (workspace) => (await import('../files/diff')).diff(workspace, left, right, flags),
      }),
    );
