import type { Command } from 'commander';
import { parseModeChange } from '../files/mode-change';
import type { Definition } from './definition';
import { addRespelling } from './respelling';

/** None of the command's own flags starts so. */
const DASHED_MODE = /^-[rwxXstuga0-7,+=]/;

export const chmod: Definition = (program, accept) => {
  let dashedModes: string[] = [];
  addRespelling(program, 'chmod', (words) => {
    dashedModes = words.filter((word) => DASHED_MODE.test(word));
    return words.filter((word) => !DASHED_MODE.test(word));
  })
    .argument('[words...]')
    .usage('[options] <mode> <locations...>')
    .description('change the mode that the host, or the option metadata, stores: 644, u+x,go-w or -x')
    .option('-R, --recursive', 'include all that is in a folder, but no link')
    .action((words: string[], { recursive = false }: { recursive?: boolean }, command: Command) => {
      const isDashed = dashedModes.length > 0;
      const [mode, ...locations] = isDashed ? [dashedModes.join(','), ...words] : words;
      if (mode === undefined || locations.length === 0)
        command.error(`error: missing required argument '${mode === undefined ? 'mode' : 'locations'}'`);
      // Reading the umask is deprecated only because of threads, and there are none yet.
      // eslint-disable-next-line @typescript-eslint/no-deprecated
      const change = parseModeChange(mode, process.umask());
      if (!change)
        command.error(`error: '${mode}' is no mode. Give an octal number such as 644, or clauses such as u+x,go-w.`);
      const order = { change, recursive, withoutUmask: isDashed ? parseModeChange(mode, 0) : undefined };
      accept({
        touchesFiles: true,
        passesOver: recursive ? 'trees' : undefined,
        onWorkspace: async (workspace) => (await import('../files/chmod')).chmod(workspace, locations, order),
      });
    });
};
