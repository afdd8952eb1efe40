import { jsonOption, type Definition } from './definition';

export const df: Definition = (program, accept) =>
  program
    .command('df <location>')
    .description('show the size and free space of a share')
    .addOption(jsonOption())
    .action((location: string, { json = false }: { json?: boolean }) =>
      accept({ onWorkspace: async (workspace) => (await import('../files/df')).df(workspace, location, json) }),
    );
