import { jsonOption, type Definition } from './definition';

export const stat: Definition = (program, accept) =>
  program
    .command('stat <location>')
    .description('show the attributes of one entry')
    .addOption(jsonOption())
    .action((location: string, { json = false }: { json?: boolean }) =>
      accept({ onWorkspace: async (workspace) => (await import('../files/stat')).stat(workspace, location, json) }),
    );
