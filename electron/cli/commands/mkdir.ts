import type { Definition } from './definition';

export const mkdir: Definition = (program, accept) =>
  program
    .command('mkdir <locations...>')
    .description('make folders')
    .option('-p, --parents', 'make missing parents; an existing folder is no error')
    .action((locations: string[], { parents = false }: { parents?: boolean }) =>
      accept({
        touchesFiles: true,
        onWorkspace: async (workspace) => (await import('../files/mkdir')).mkdir(workspace, locations, parents),
      }),
    );
