import type { Definition } from './definition';

export const ln: Definition = (program, accept) =>
  program
    .command('ln <target> <location>')
    .description('make a symbolic link')
    .requiredOption('-s, --symbolic', 'required: shared folders have no hard links')
    .action((target: string, location: string) =>
      accept({
        touchesFiles: true,
        onWorkspace: async (workspace) => (await import('../files/ln')).ln(workspace, target, location),
      }),
    );
