// What one row of the benchmark works with: a local scratch folder, and processes that end with the row.
import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { DIST, PROJECT } from '../../build/paths';

export interface BenchOptions {
  /** The path of a socket. */
  host?: string;
  share?: string;
  scratch: string;
  runs?: number;
}

export interface Measured {
  /** From the start of the process to its end. */
  ms: number;
  peakBytes: number;
  stdout: string;
  stderr: string;
}

export const CLI = join(DIST, 'gangway.cjs');

export const programPath = (name: string): string => fileURLToPath(new URL(`programs/${name}`, import.meta.url));

export class Bench {
  readonly folder: string;
  /** Keeps the user's settings out, and what is stored in. */
  readonly env: NodeJS.ProcessEnv;
  private readonly undoSteps: (() => unknown)[] = [];
  private readonly bundles = new Map<string, Promise<string>>();

  constructor(
    readonly options: BenchOptions,
    public signal: AbortSignal | undefined,
  ) {
    this.folder = fs.mkdtempSync(resolve(options.scratch, 'gangway-bench-'));
    this.defer(() => this.remove(this.folder));
    const home = this.path('home');
    fs.mkdirSync(home, { mode: 0o700 });
    this.env = { PATH: process.env.PATH, LANG: 'C.UTF-8', HOME: home, XDG_RUNTIME_DIR: home };
    // For the bundles in the scratch folder that need koffi.
    this.env.NODE_PATH = join(PROJECT, 'node_modules');
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  rounds(usual: number): number {
    return this.options.runs ?? usual;
  }

  defer(step: () => unknown): void {
    this.undoSteps.push(step);
  }

  async cleanUp(): Promise<void> {
    this.signal = undefined;
    for (let step; (step = this.undoSteps.pop());) {
      try {
        await step();
      } catch (error) {
        console.error('Could not clean up:', error);
        process.exitCode = 1;
      }
    }
  }

  /** Starts a program, which is ended with the row at the latest. */
  start(program: string, words: string[], options: SpawnOptions = {}): ChildProcess {
    this.signal?.throwIfAborted();
    const child = spawn(program, words, { env: this.env, stdio: ['ignore', 'pipe', 'inherit'], ...options });
    const stop = () => child.kill();
    const { signal } = this;
    signal?.addEventListener('abort', stop);
    const ended = once(child, 'exit')
      .catch((error: Error) => console.error(error.message))
      .finally(() => signal?.removeEventListener('abort', stop));
    this.defer(() => stop() && ended);
    return child;
  }

  /** Waits until a program that keeps running has done what `isReady` looks for. */
  async until(child: ChildProcess, isReady: () => boolean): Promise<void> {
    while (!isReady()) {
      if (child.exitCode !== null || child.signalCode) throw new Error(`${child.spawnargs.join(' ')} has ended.`);
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  }

  /** Gives the output of a program that must succeed. */
  async run(program: string, words: string[], options?: SpawnOptions): Promise<string> {
    return (await outputsOf(this.start(program, words, options)))[0];
  }

  async node(script: string, words: string[], { status = 0, maxHeapMiB = 0 } = {}): Promise<Measured> {
    const flags = ['--require', programPath('peak-memory.cjs')];
    if (maxHeapMiB > 0) flags.push(`--max-old-space-size=${maxHeapMiB}`);
    const startedMs = performance.now();
    const child = this.start(process.execPath, [...flags, script, ...words], {
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    });
    const [stdout, stderr, peakBytes] = await outputsOf(child, status);
    return { ms: performance.now() - startedMs, peakBytes: Number(peakBytes), stdout, stderr };
  }

  /** Bundled like the command line, so that neither side waits for a compiler. */
  bundled(program: string): Promise<string> {
    const output = { format: 'cjs', entryFileNames: `${program}.cjs` } as const;
    const options = { ssr: programPath(`${program}.ts`), outDir: this.folder, emptyOutDir: false };
    const bundle = async () => {
      await build({ configFile: false, logLevel: 'warn', build: { ...options, rolldownOptions: { output } } });
      return this.path(output.entryFileNames);
    };
    if (!this.bundles.has(program)) this.bundles.set(program, bundle());
    return this.bundles.get(program)!;
  }

  async remove(path: string): Promise<void> {
    await this.run('rm', ['-rf', '--one-file-system', '--', path]);
  }

  /** Writes out all that is dirty on the scratch disk. Gives the time that took. */
  async flushDisk(): Promise<number> {
    const startedMs = performance.now();
    await this.run('sync', ['--file-system', this.folder]);
    return performance.now() - startedMs;
  }
}

async function outputsOf(child: ChildProcess, expectedStatus = 0): Promise<string[]> {
  const pipes = child.stdio.filter((stream) => stream !== null) as Readable[];
  const [[status, signal], ...outputs] = await Promise.all([once(child, 'exit'), ...pipes.map(text)]);
  if (status !== expectedStatus)
    throw new Error(`${child.spawnargs.join(' ')} ended with ${status ?? signal}.\n${outputs.join('')}`);
  return outputs;
}
