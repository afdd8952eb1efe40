import type { Command } from 'commander';
import type { RemoveFlags } from '../files/rm';
import { recursively, type Definition } from './definition';

export const rm: Definition = (program, accept) =>
  recursively(program.command('rm [locations...]'))
    .description('remove for good')
    .option('-f, --force', 'what is not there is no error')
    .action((locations: string[], flags: RemoveFlags, command: Command) => {
      if (locations.length === 0 && !flags.force) command.error("error: missing required argument 'locations'");
      accept({
        touchesFiles: true,
        passesOver: 'trees',
        onWorkspace: async (workspace) => (await import('../files/rm')).rm(workspace, locations, flags),
      });
    });
