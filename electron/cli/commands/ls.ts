import { Option } from 'commander';
import type { ListFlags } from '../files/ls';
import { jsonOption, type Definition } from './definition';

export const ls: Definition = (program, accept) =>
  program
    .command('ls <locations...>')
    .description('list folders')
    .addOption(jsonOption())
    .option('-l, --long', 'show modes, owners, sizes and times')
    .option('-a, --all', 'include names that start with a dot')
    // What these two ask for is what is done anyway: -a leaves out . and .., and each name has a line.
    .addOption(new Option('-A, --almost-all').implies({ all: true }).hideHelp())
    .addOption(new Option('-1').hideHelp())
    .action((locations: string[], flags: ListFlags) =>
      accept({
        passesOver: 'folder',
        onWorkspace: async (workspace) => (await import('../files/ls')).ls(workspace, locations, flags),
      }),
    );
