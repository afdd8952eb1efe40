import type { Definition } from './definition';

export const mkdir: Definition = (program, accept) =>
  program
    .command('mkdir <location>')
    .description('make a folder')
    .option('-p, --parents', 'make missing parents; an existing folder is no error')
    .action((location: string, { parents = false }: { parents?: boolean }) =>
      accept({
        touchesFiles: true,
        onWorkspace: async (workspace) => (await import('../files/change')).mkdir(workspace, location, parents),
      }),
    );
