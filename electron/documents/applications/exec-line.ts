// A command line, as a desktop entry writes it. No shell reads it, so a file's name is one argument whatever it holds.
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FsError, stated } from '../../base/errors';

const WORD = /(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s"'\\])+/gs;
const QUOTING = /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(.)/gs;
const FIELD_CODE = /%[%a-z]/gi;
/** Those that the specification has given up, and those that mean something only in an entry. */
const EMPTY_CODE = /^%[dDnNvmick]$/;

export const cannotOpen = (path: string, cause: string, remedy = 'Choose another application.'): FsError =>
  new FsError('ENOEXEC', { operation: 'open', path: basename(path), reason: stated(cause, remedy) });

const unquote = (word: string): string =>
  word.replace(QUOTING, (_, double?: string, single?: string, escaped?: string) =>
    String(double?.replace(/\\(["`$\\])/g, '$1') ?? single ?? escaped),
  );

const quote = (word: string): string =>
  /^[\w%+,./:=@-]+$/.test(word) ? word : `"${word.replace(/["`$\\]/g, '\\$&')}"`;

/** Undefined if a quote is left open. */
export const wordsOf = (command: string): string[] | undefined =>
  command.replace(WORD, '').trim() === '' ? (command.match(WORD) ?? []).map(unquote) : undefined;

const literal = (text: string): string => text.replaceAll('%', '%%');

/** What a desktop entry's field codes stand for. */
interface EntryFacts {
  name: string;
  icon: string | undefined;
  path: string;
}

/** Fills in all codes but that for the file. The result is shown, and the user may change it before it runs. */
export function commandOfEntry(before: string[], words: string[], { name, icon, path }: EntryFacts): string {
  const values: Partial<Record<string, string>> = { '%c': literal(name), '%k': literal(path) };
  const filled = words.flatMap((word) => {
    if (word === '%i') return icon ? ['--icon', literal(icon)] : [];
    return word.replace(FIELD_CODE, (code) => values[code] ?? code);
  });
  return [...before.map(literal), ...filled].map(quote).join(' ');
}

/** Reads a command line as a desktop entry's `Exec`. The file goes in place of `%f` or its kin, or else last. */
export function argumentsFor(command: string, path: string): string[] {
  const words = wordsOf(command)?.filter((word) => !EMPTY_CODE.test(word));
  if (!words) throw cannotOpen(path, 'The command has an open quote.', 'Close it.');
  if (!words[0]) throw cannotOpen(path, 'The command is empty.');
  let isPlaced = false;
  const filled = words.map((word) =>
    word.replace(FIELD_CODE, (code) => {
      if (code === '%%') return '%';
      if (EMPTY_CODE.test(code)) return '';
      if (!/[fu]/i.test(code))
        throw cannotOpen(path, `The command has ${code}, which stands for nothing.`, 'Write %% for a percent sign.');
      isPlaced = true;
      // A word with spaces is likely a script for `sh -c`, where a name must not be read as code.
      if (/\s/.test(word))
        throw cannotOpen(path, `The command has ${code} inside quotes.`, 'Give it as a word of its own.');
      return /u/i.test(code) && word !== code ? pathToFileURL(path).href : path;
    }),
  );
  return isPlaced ? filled : [...filled, path];
}
