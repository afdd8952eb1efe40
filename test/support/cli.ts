// The built command line, run as a user would, with a home folder of its own.
import { execFile, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { quoteForShell } from '../../electron/base/text';
import { temporaryFolder } from './host';

const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
const BUNDLE = join(PROJECT, 'dist/gangway.cjs');

const changedAtMs = (path: string) => fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
let built: Promise<string> | undefined;

/** The path of the bundle, built first if any source is newer. */
export function builtCli(): Promise<string> {
  built ??= (async () => {
    const sources = fs.readdirSync(join(PROJECT, 'electron'), { recursive: true, encoding: 'utf8' });
    const newest = sources
      .map((path) => join(PROJECT, 'electron', path))
      .sort((a, b) => changedAtMs(b) - changedAtMs(a))[0];
    // The test is made under the lock, so of two workers only one builds.
    const script = '[ "$1" -nt "$2" ] || npm run --silent build -- cli';
    await promisify(execFile)('flock', ['package.json', 'sh', '-c', script, 'sh', BUNDLE, newest], { cwd: PROJECT });
    return BUNDLE;
  })();
  return built;
}

export interface CliSetup extends Pick<SpawnOptions, 'cwd' | 'env'> {
  /** Words that go before every command, such as `['--host', 'unix:…']`. */
  globals?: string[];
}

/** Call it inside a test. Whatever it starts is killed when the test ends. */
export async function commandLine({ globals = [], cwd, env }: CliSetup = {}) {
  const bundle = await builtCli();
  const home = temporaryFolder();
  const environment = { PATH: process.env.PATH, HOME: home, LANG: 'C.UTF-8', TZ: 'UTC', ...env };
  const words = (args: string[]) => [process.execPath, bundle, ...globals, ...args];

  function launch([program, ...args]: string[]) {
    const child = spawn(program, args, { cwd: cwd ?? home, env: environment });
    const [out, err]: Buffer[][] = [[], []];
    child.stdout.on('data', (chunk) => out.push(chunk));
    child.stderr.on('data', (chunk) => err.push(chunk));
    const soFar = () => ({ stdout: Buffer.concat(out).toString(), stderr: Buffer.concat(err).toString() });
    const ended = once(child, 'close').then(([status, signal]) => ({
      status: status as number | null,
      signal: signal as NodeJS.Signals | null,
      bytes: Buffer.concat(out),
      ...soFar(),
    }));
    onTestFinished(async () => void (child.kill('SIGKILL') && (await ended)));
    return { child, ended, soFar };
  }

  const run = (...args: string[]) => launch(words(args)).ended;
  const shellWords = (...args: string[]) => words(args).map(quoteForShell).join(' ');

  /** Gives the output of a command that must succeed. */
  async function ok(...args: string[]): Promise<string> {
    const { status, stdout, stderr } = await run(...args);
    if (status !== 0) throw new Error(`gangway ${args.join(' ')} ended with ${status}: ${stderr}`);
    return stdout;
  }

  return {
    home,
    run,
    ok,
    json: async (...args: string[]) => JSON.parse(await ok(...args, '--json')),
    start: (...args: string[]) => launch(words(args)),
    /** Runs a bash script in which `gangway` is the command. */
    shell: (script: string) => launch(['bash', '-c', `gangway() { ${shellWords()} "$@"; }; ${script}`]).ended,
    /** Starts the command on a terminal. Both of its streams arrive as `stdout`. */
    onTerminal: (...args: string[]) => launch(['script', '-qec', shellWords(...args), '/dev/null']),
  };
}
