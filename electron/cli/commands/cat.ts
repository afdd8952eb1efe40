import type { Definition } from './definition';

export const cat: Definition = (program, accept) =>
  program
    .command('cat <locations...>')
    .description('write files to standard output')
    .action((locations: string[]) =>
      accept({
        touchesFiles: true,
        onWorkspace: async (workspace) => (await import('../files/cat')).cat(workspace, locations),
      }),
    );
