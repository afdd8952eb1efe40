import type { Definition } from './definition';

export const cat: Definition = (program, accept) =>
  program
    .command('cat <location>')
    .description('write a file to standard output')
    .action((location: string) =>
      accept({
        touchesFiles: true,
        onWorkspace: async (workspace) => (await import('../files/cat')).cat(workspace, location),
      }),
    );
