import type { FindFlags } from '../files/find';
import type { Definition } from './definition';
import { excludeOption } from './exclude-option';

export const find: Definition = (program, accept) =>
  program
    .command('find <location>')
    .description('list what lies below a folder')
    .option('--name <glob>', 'only names that match')
    .addOption(excludeOption())
    .action((location: string, flags: FindFlags) =>
      accept({
        passesOver: 'trees',
        onWorkspace: async (workspace) => (await import('../files/find')).find(workspace, location, flags),
      }),
    );
