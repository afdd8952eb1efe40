// Answers a shell that asks how a word may go on.
import type { Command } from 'commander';
import { rawBytesOf } from '../../base/exact-paths';
import { parseLocation } from '../../volumes/location';
import { write } from '../output/terminal';
import { EXIT, type Ending } from '../process/exit-status';
import { bash } from './bash';
import { splitLine, UNKNOWN, type Word } from './command-line';
import { LineReader, type Expectation } from './expectation';
import type { Completion } from './shell';
import { zsh } from './zsh';

export const SHELLS = { bash, zsh };
export type ShellName = keyof typeof SHELLS;

export async function printScript(name: ShellName): Promise<Ending> {
  await write(SHELLS[name].script);
  return EXIT.success;
}

/** `--host` and `--share` count wherever they stand, so the words after the cursor are read too. */
function readLine(program: Command, before: string, after: string) {
  const words = splitLine(before);
  const word = words.pop() as Word;
  const reader = new LineReader(program);
  const take = (some: Word[]) => some.forEach(({ text, isRedirected }) => isRedirected || reader.take(text));
  take(words.slice(1));
  const expectation: Expectation = word.isRedirected
    ? { candidates: [], place: { kind: 'file', stem: '' } }
    : reader.expect(word.text);
  take(splitLine(`${before}${after} `).slice(words.length, -1));
  return { word, expectation, globals: reader.globals };
}

export async function complete(program: Command, name: ShellName, question: string[]): Promise<Ending> {
  const [shell, [before = '', after = '', ...details]] = [SHELLS[name], question];
  const { word, expectation, globals } = readLine(program, before, after);
  const { place } = expectation;
  const typed = word.text.slice(place?.stem.length);
  const isKnown = !word.text.includes(UNKNOWN) && !rawBytesOf(word.text);
  const mayBeLocal = place?.kind === 'location' ? parseLocation(typed).share === null : place?.kind !== 'share';
  const isLeft = place?.stem === '' && mayBeLocal && (shell.addsLocalPaths || !isKnown);
  const leftToShell: Completion['leftToShell'] = isLeft ? (place.kind === 'folder' ? 'folder' : 'file') : undefined;

  // Commands and flags are completed without loading the engine.
  const places = place && isKnown ? new (await import('./places')).Places(globals) : undefined;
  const found = place && places ? await places.find(place, typed, !isLeft) : [];
  const candidates = [...expectation.candidates, ...found]
    .filter(({ text }) => text.startsWith(word.text))
    .sort((a, b) => (a.text < b.text ? -1 : 1));
  await write(shell.reply({ word, candidates, leftToShell }, details));
  await places?.close();
  // An exit would wait for a thread that the host holds.
  return places?.hasGivenUp ? 'SIGTERM' : EXIT.success;
}
