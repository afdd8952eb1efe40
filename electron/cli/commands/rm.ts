import { recursively, type Definition } from './definition';

export const rm: Definition = (program, accept) =>
  recursively(program.command('rm <locations...>'))
    .description('remove for good')
    .action((locations: string[], { recursive = false }: { recursive?: boolean }) =>
      accept({
        touchesFiles: true,
        passesOver: 'trees',
        onWorkspace: async (workspace) => (await import('../files/rm')).rm(workspace, locations, recursive),
      }),
    );
