import { jsonOption, type Definition } from './definition';

export const stat: Definition = (program, accept) =>
  program
    .command('stat <locations...>')
    .description('show the attributes of entries')
    .addOption(jsonOption())
    .action((locations: string[], { json = false }: { json?: boolean }) =>
      accept({ onWorkspace: async (workspace) => (await import('../files/stat')).stat(workspace, locations, json) }),
    );
