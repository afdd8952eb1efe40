// A command line, as a desktop entry writes it. No shell reads it, so a file's name is one argument whatever it holds.
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FsError, stated } from '../../base/errors';

const WORD = /(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s"'\\])+/gs;
const QUOTING = /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(.)/gs;

export const cannotOpen = (path: string, cause: string, remedy = 'Choose another application.'): FsError =>
  new FsError('ENOEXEC', { operation: 'open', path: basename(path), reason: stated(cause, remedy) });

const unquote = (word: string): string =>
  word.replace(QUOTING, (_, double?: string, single?: string, escaped?: string) =>
    String(double?.replace(/\\(["`$\\])/g, '$1') ?? single ?? escaped),
  );

/** Reads a command line as a desktop entry's `Exec`. The file goes in place of `%f` or its kin, or else last. */
export function argumentsFor(command: string, path: string): string[] {
  if (command.replace(WORD, '').trim() !== '') throw cannotOpen(path, 'The command has an open quote.', 'Close it.');
  const words = (command.match(WORD) ?? []).map(unquote).filter((word) => !/^%[ick]$/.test(word));
  if (!words[0]) throw cannotOpen(path, 'The command is empty.');
  let isPlaced = false;
  const filled = words.map((word) =>
    word.replace(/%([%fFuUick])/g, (_, code: string) => {
      if (!/[fu]/i.test(code)) return code === '%' ? '%' : '';
      isPlaced = true;
      // A word with spaces is likely a script for `sh -c`, where a name must not be read as code.
      if (/\s/.test(word))
        throw cannotOpen(path, `The command has %${code} inside quotes.`, 'Give it as a word of its own.');
      return /u/i.test(code) && word.length > 2 ? pathToFileURL(path).href : path;
    }),
  );
  return isPlaced ? filled : [...filled, path];
}
