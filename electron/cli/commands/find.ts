import type { FindFlags } from '../files/find';
import type { Definition } from './definition';
import { excludeOption } from './exclude-option';
import { addRespelling } from './respelling';

/** `-name` is how find(1) spells it. */
const withLongFlags = (words: string[]) =>
  words.map((word, index) => (word === '-name' && !/^--?name$/.test(words[index - 1] ?? '') ? '--name' : word));

export const find: Definition = (program, accept) =>
  addRespelling(program, 'find', withLongFlags)
    .argument('<locations...>')
    .description('list what lies below folders')
    .option('--name <glob>', 'only names that match')
    .addOption(excludeOption())
    .action((locations: string[], flags: FindFlags) =>
      accept({
        passesOver: 'trees',
        onWorkspace: async (workspace) => (await import('../files/find')).find(workspace, locations, flags),
      }),
    );
