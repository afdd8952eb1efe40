// Starts another program on a file. No shell reads the command, so a file's name is one argument whatever it holds.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FsError, stated, toFsError } from '../../base/errors';

/** A program that fails within this time never got as far as showing the file. */
const START_MS = 10_000;

const WORD = /(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s"'\\])+/gs;
const QUOTING = /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(.)/gs;

const failure = (path: string, cause: string, remedy = 'Choose another application.'): FsError =>
  new FsError('ENOEXEC', { operation: 'open', path: basename(path), reason: stated(cause, remedy) });

const unquote = (word: string): string =>
  word.replace(QUOTING, (_, double?: string, single?: string, escaped?: string) =>
    String(double?.replace(/\\(["`$\\])/g, '$1') ?? single ?? escaped),
  );

/** Reads a command line as a desktop entry's `Exec`. The file goes in place of `%f` or its kin, or else last. */
export function argumentsFor(command: string, path: string): string[] {
  if (command.replace(WORD, '').trim() !== '') throw failure(path, 'The command has an open quote.', 'Close it.');
  const words = (command.match(WORD) ?? []).map(unquote).filter((word) => !/^%[ick]$/.test(word));
  if (!words[0]) throw failure(path, 'The command is empty.');
  let isPlaced = false;
  const filled = words.map((word) =>
    word.replace(/%([%fFuUick])/g, (_, code: string) => {
      if (!/[fu]/i.test(code)) return code === '%' ? '%' : '';
      isPlaced = true;
      // A word with spaces is likely a script for `sh -c`, where a name must not be read as code.
      if (/\s/.test(word))
        throw failure(path, `The command has %${code} inside quotes.`, 'Give it as a word of its own.');
      return /u/i.test(code) && word.length > 2 ? pathToFileURL(path).href : path;
    }),
  );
  return isPlaced ? filled : [...filled, path];
}

/** Electron changes these for its own use. */
export function desktopEnvironment(): NodeJS.ProcessEnv {
  const { ORIGINAL_XDG_CURRENT_DESKTOP: desktop = process.env.XDG_CURRENT_DESKTOP } = process.env;
  return { ...process.env, XDG_CURRENT_DESKTOP: desktop, CHROME_DESKTOP: undefined, ELECTRON_RUN_AS_NODE: undefined };
}

/** Resolves once the program runs. It outlives Gangway; `onFailure` hears if it gives up at once. */
export async function launch(command: string, path: string, onFailure: (error: FsError) => void): Promise<void> {
  const [program = '', ...args] = argumentsFor(command, path);
  // Not in the file's folder: that may lie in our own mount, which this thread answers and the program would keep busy.
  const child = spawn(program, args, { cwd: '/', env: desktopEnvironment(), detached: true, stdio: 'ignore' });
  child.unref();
  const startedMs = performance.now();
  child.on('exit', (status, signal) => {
    if (status === 0 || performance.now() - startedMs > START_MS) return;
    onFailure(failure(path, `${program} ended at once, with ${signal ?? `status ${String(status)}`}.`));
  });
  try {
    await once(child, 'spawn');
  } catch (thrown) {
    const error = toFsError(thrown, { operation: 'start', path: program });
    throw error.code === 'ENOENT' ? failure(path, `There is no program named ${program}.`) : error;
  }
}
