// Electron 25 puts one format at a time on the clipboard. Nautilus and Dolphin read different ones, and a cut in
// Dolphin takes two. So clipboard-owner.ts holds them all. It is a process apart because Chromium reads the clipboard
// without letting anything else on this thread answer.
import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';

const PROGRAM = fileURLToPath(new URL(/* @vite-ignore */ './clipboard-owner.cjs', import.meta.url));
/** A paste in the window waits for the answer too. */
const PATIENCE_MS = 15_000;

interface Owner {
  child: ChildProcessByStdio<Writable, Readable, null>;
  answers: AsyncIterator<string, undefined>;
}

export class OwnedClipboard {
  #owner: Owner | undefined;
  readonly #backend: 'x11' | 'wayland';

  constructor(backend: 'x11' | 'wayland') {
    this.#backend = backend;
  }

  /** The process runs from the first need until this one ends. */
  start(): Owner {
    if (this.#owner) return this.#owner;
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1', GDK_BACKEND: this.#backend, NO_AT_BRIDGE: '1' };
    const child = spawn(process.execPath, [PROGRAM], { cwd: '/', env, stdio: ['pipe', 'pipe', 'ignore'] });
    const lines = createInterface(child.stdout);
    const forget = (): void => {
      if (this.#owner?.child === child) this.#owner = undefined;
      lines.close();
    };
    child.on('exit', forget).on('error', forget).stdin.on('error', forget);
    return (this.#owner = { child, answers: lines[Symbol.asyncIterator]() });
  }

  /** Says whether the clipboard holds them. One call at a time. */
  async write(formats: Record<string, string>, text: string): Promise<boolean> {
    const { child, answers } = this.start();
    const all = { ...formats, UTF8_STRING: text, 'text/plain;charset=utf-8': text, 'text/plain': text };
    child.stdin.write(`${JSON.stringify(all)}\n`);
    const impatience = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS);
    const { value } = await answers.next();
    clearTimeout(impatience);
    return value === 'true';
  }
}
