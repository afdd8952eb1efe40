// Electron 25 puts one format at a time on the clipboard. Nautilus and Dolphin read different ones, and a cut in
// Dolphin takes two. So clipboard-owner.ts holds them all. It is a process apart because Chromium reads the clipboard
// without letting anything else on this thread answer.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const PROGRAM = fileURLToPath(new URL(/* @vite-ignore */ './clipboard-owner.cjs', import.meta.url));

interface Owner {
  send: (line: string) => void;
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
    const owner = {
      send: (line: string) => void child.stdin.write(`${line}\n`),
      answers: lines[Symbol.asyncIterator](),
    };
    const forget = (): void => {
      if (this.#owner === owner) this.#owner = undefined;
      lines.close();
    };
    child.on('exit', forget).on('error', forget).stdin.on('error', forget);
    return (this.#owner = owner);
  }

  /** Says whether the clipboard holds them. One call at a time. */
  async write(formats: Record<string, string>, text: string): Promise<boolean> {
    const { send, answers } = this.start();
    send(JSON.stringify({ ...formats, UTF8_STRING: text, 'text/plain;charset=utf-8': text, 'text/plain': text }));
    return (await answers.next()).value === 'true';
  }
}
