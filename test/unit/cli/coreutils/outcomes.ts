// Runs a case by their program or by ours, and says how it came out.
import { runInProcess } from '../../../support/cli-in-process';
import type { Changes, Scene } from './scene';

const ON_SHARE = 'share:/here/';

export interface Outcome {
  status: unknown;
  output: string;
  complains: boolean;
  changes: Changes;
}

/** Which operands are named through the share. The others are named as local paths, of the same tree. */
const WAYS = {
  local: () => false,
  share: () => true,
  in: (isLast: boolean) => isLast,
  out: (isLast: boolean) => !isLast,
};
export type Way = keyof typeof WAYS;

function read(line: string) {
  const [, umask = '022', ours, theirs = ours] = /^(?:umask (\d+); )?(.*?)(?: ~ (.*))?$/.exec(line)!;
  return { umask: parseInt(umask, 8), ours: ours.split(' '), theirs: theirs.split(' ') };
}

const asText = (word: string) => word.replace(/^'(.*)'$/, '$1').replaceAll('␣', ' ');

function outcomeOf(scene: Scene, name: string, ended: { status: unknown; stdout: string; stderr: string }): Outcome {
  const { status, stdout, stderr } = ended;
  // find promises no order.
  const output =
    name === 'find'
      ? stdout
          .split(/(?<=\n)/)
          .sort()
          .join('')
      : stdout;
  return { status, output, complains: stderr !== '', changes: scene.reset() };
}

export async function theirOutcome(scene: Scene, line: string): Promise<Outcome> {
  const { umask, theirs } = read(line);
  return outcomeOf(scene, theirs[0], await scene.run(theirs.map(asText), umask));
}

/** With the two differences taken out that would show in every case: the numbers of the statuses, and stat's layout. */
export async function theirOutcomeInOurTerms(scene: Scene, line: string): Promise<Outcome> {
  const { umask, theirs } = read(line);
  const [name, ...words] = theirs.map(asText);
  const { status, stdout, stderr } = await scene.run(
    name === 'stat' ? [name, '-c%F %04a', ...words] : [name, ...words],
    umask,
  );
  return outcomeOf(scene, name, {
    status: stderr.includes('--help') ? 2 : Math.min(status, 1),
    stdout: name === 'stat' ? stdout.replace(/regular( empty)? /g, '').replace(/symbolic link/g, 'symlink') : stdout,
    stderr,
  });
}

export async function ourOutcome(scene: Scene, line: string, way: Way): Promise<Outcome> {
  const { umask, ours } = read(line);
  const flagsEnd = ours.includes('--') ? ours.indexOf('--') : ours.length;
  const isLocation = (word: string, index: number) =>
    index > 0 && !word.startsWith("'") && (index > flagsEnd || !word.startsWith('-'));
  const last = ours.findLastIndex(isLocation);
  const words = ours.map(
    (word, index) => (isLocation(word, index) && WAYS[way](index === last) ? ON_SHARE : '') + asText(word),
  );
  const { top, cwd, home } = scene;
  const ended = await runInProcess(['--share', `share=${top},symlinks`, ...words], { cwd, home, umask });
  return outcomeOf(scene, ours[0], { ...ended, stdout: ended.stdout.replaceAll(ON_SHARE, '') });
}

/** Of our `stat`, only the facts that theirs is asked for. */
export function withStatFacts(line: string, outcome: Outcome): Outcome {
  if (!line.startsWith('stat')) return outcome;
  const facts = [...outcome.output.matchAll(/^Type: +(\w+)\n.*\nMode: +(\d+)/gm)];
  return { ...outcome, output: facts.map(([, type, mode]) => `${type} ${mode.padStart(4, '0')}\n`).join('') };
}
