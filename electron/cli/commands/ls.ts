import type { ListFlags } from '../files/ls';
import { jsonOption, type Definition } from './definition';

export const ls: Definition = (program, accept) =>
  program
    .command('ls <location>')
    .description('list a folder')
    .addOption(jsonOption())
    .option('-l, --long', 'show modes, owners, sizes and times')
    .option('-a, --all', 'include names that start with a dot')
    .action((location: string, flags: ListFlags) =>
      accept({
        passesOver: 'folder',
        onWorkspace: async (workspace) => (await import('../files/ls')).ls(workspace, location, flags),
      }),
    );
