import { Argument, InvalidArgumentError } from 'commander';
import { parseModeChange, type ModeChange } from '../files/mode-change';
import type { Definition } from './definition';

function readMode(text: string): ModeChange {
  // Reading the umask is deprecated only because of threads, and there are none yet.
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  const change = parseModeChange(text, process.umask());
  if (!change) throw new InvalidArgumentError('Give an octal number such as 644, or clauses such as u+x,go-w.');
  return change;
}

export const chmod: Definition = (program, accept) =>
  program
    .command('chmod')
    .description('change the mode that the host, or the option metadata, stores')
    .addArgument(new Argument('<mode>', 'such as 644 or u+x').argParser(readMode))
    .argument('<location>')
    .action((change: ModeChange, location: string) =>
      accept({
        touchesFiles: true,
        onWorkspace: async (workspace) => (await import('../files/change')).chmod(workspace, change, location),
      }),
    );
