// What can happen just before a step.
import fs from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import { Dice } from '../soak/dice';
import type { Losses } from './power-cut';
import type { HostLine } from './steps/host-line';
import { isChange, takesRoom, type Fate, type Step } from './steps/step';
import { hasTemporaryName, isAtOrBelow, isInTemporary, subtree, type Entry, type Snapshot } from './world/snapshot';
import { diskOf, DISKS, type Disk, type World } from './world/world';

/** Another program changes one entry, its victim. */
export interface Intruder {
  /** The entries that it can take for a victim; `absent` is a free name. */
  takes: (Entry['type'] | 'absent')[];
  act: (world: World, victim: string) => void;
  /** Whether it writes into the victim, and whether size and mtime then show that. */
  inPlace?: 'visibly' | 'invisibly';
  /** Whether it puts a link in the victim's place. */
  swaps?: true;
}

/** Something happens to the host, the line or Gangway itself. */
export interface Mishap {
  /** Whether it is worth trying here. A kill between two calls that change nothing is like the kill before them. */
  suits: (step: Step, previous: Step | undefined) => boolean;
  /** The kinds of job that meet it, if not all do. */
  kinds?: string[];
  strike?: (line: HostLine, seed: string) => void;
  fate?: Fate;
  /** When Gangway dies: at this step, or once the job has ended. */
  death?: 'now' | 'at-the-end';
  /** Given the disks of the job's source and target. */
  losses?: (source: Disk, target: Disk) => Losses;
  /** How the user goes on after a death: by the same command, or by the window's offer to resume. */
  comeback?: 'repeat' | 'resume';
  /** What happens while Gangway is dead. */
  meanwhile?: Intruder;
}

/** On the victim's own disk, so that the engine can follow a link to it as well as the host can. */
export const elsewhereFor = (victim: string) => `${diskOf(victim)}/elsewhere/${basename(victim)}`;
export const decoyFor = (victim: string) => `${diskOf(victim)}/decoy/${basename(victim)}`;

const withOtherBytes = (bytes: Buffer, mark: string) => Buffer.from(bytes).fill(mark, 0, Math.min(2, bytes.length));

function moveAway(world: World, victim: string): void {
  fs.mkdirSync(world.real(dirname(elsewhereFor(victim))));
  fs.renameSync(world.real(victim), world.real(elsewhereFor(victim)));
}

const linkTo = (world: World, victim: string, target: string) =>
  world.put(victim, { link: relative(dirname(victim), target) });

/** The same names, sizes, times and modes, with other bytes. */
function makeDecoy(world: World, victim: string): void {
  for (const [path, { type, mtimeMs }] of subtree(world.snapshot(), victim)) {
    const decoy = decoyFor(victim) + path.slice(victim.length);
    if (isInTemporary(path)) continue;
    if (type === 'folder') world.put(decoy, { folder: 0o755 });
    if (type === 'link') world.put(decoy, { link: `decoy of ${basename(path)}` });
    if (type !== 'file') continue;
    world.put(decoy, { text: '', mode: world.lstat(path)!.mode });
    world.rewrite(decoy, withOtherBytes(fs.readFileSync(world.real(path)), '?'), 'new-mtime');
    fs.utimesSync(world.real(decoy), mtimeMs / 1000, mtimeMs / 1000);
  }
}

export const INTRUDERS: Record<string, Intruder> = {
  /** As an editor saves. */
  replace: {
    takes: ['file', 'link'],
    act(world, victim) {
      const draft = world.real(`${diskOf(victim)}/draft`);
      fs.writeFileSync(draft, 'saved over it by another program');
      fs.renameSync(draft, world.real(victim));
    },
  },
  edit: {
    takes: ['file'],
    inPlace: 'visibly',
    act: (world, victim) => world.rewrite(victim, Buffer.from('written into it by another program'), 'new-mtime'),
  },
  'edit-unseen': {
    takes: ['file'],
    inPlace: 'invisibly',
    act: (world, victim) =>
      world.rewrite(victim, withOtherBytes(fs.readFileSync(world.real(victim)), '!'), 'keep-mtime'),
  },
  'add-file': { takes: ['absent'], act: (world, victim) => fs.writeFileSync(world.real(victim), 'a newcomer') },
  'add-folder': {
    takes: ['absent'],
    act(world, victim) {
      world.put(victim, { folder: 0o711 });
      fs.writeFileSync(world.real(`${victim}/newcomer`), 'in a new folder');
    },
  },
  'link-back': {
    takes: ['folder', 'file'],
    swaps: true,
    act(world, victim) {
      moveAway(world, victim);
      linkTo(world, victim, elsewhereFor(victim));
    },
  },
  'link-to-decoy': {
    takes: ['folder', 'file'],
    swaps: true,
    act(world, victim) {
      makeDecoy(world, victim);
      moveAway(world, victim);
      linkTo(world, victim, decoyFor(victim));
    },
  },
};

const always = () => true;
const onHost = ({ side }: Step) => side === 'host';
const leavesMark = (step: Step | undefined) => step !== undefined && (isChange(step) || step.effect === 'flush');
const nearChange: Mishap['suits'] = (step, previous) => leavesMark(step) || leavesMark(previous);

const powerCut = (comeback: Mishap['comeback'], losses: Mishap['losses']): Mishap => ({
  suits: nearChange,
  death: 'now',
  comeback,
  losses,
});

const shuffle = (line: HostLine, seed: string) => void (line.disorder = new Dice(seed));

export const MISHAPS: Record<string, Mishap> = {
  fail: { suits: always, fate: 'fail' },
  reorder: { suits: onHost, strike: shuffle },
  restore: {
    suits: onHost,
    strike(line, seed) {
      line.host.restore();
      shuffle(line, seed);
    },
  },
  'lose-answer': { suits: onHost, fate: 'lose-answer' },
  'swallow-answer': { suits: (step) => onHost(step) && isChange(step), fate: 'swallow-answer' },
  drop: { suits: onHost, strike: (line) => line.drop() },
  /** Until the job has given up. */
  'host-away': {
    suits: (step, previous) => onHost(step) && nearChange(step, previous),
    strike(line) {
      line.isAway = true;
      line.drop();
    },
  },
  /** Until the job has given up. */
  'disk-full': { suits: takesRoom, kinds: ['sync', 'mirror'], fate: 'no-room' },
  'kill-repeat': { suits: nearChange, death: 'now', comeback: 'repeat' },
  'kill-resume': { suits: nearChange, death: 'now', comeback: 'resume' },
  'kill-edit': { suits: nearChange, death: 'now', comeback: 'repeat', meanwhile: INTRUDERS['edit-unseen'] },
  'cut-data': powerCut('repeat', () => ({ names: [], keepsLengths: true, journal: false })),
  'cut-target': powerCut('resume', (_, target) => ({ names: [target], keepsLengths: false, journal: false })),
  'cut-source': powerCut('repeat', (source) => ({ names: [source], keepsLengths: false, journal: true })),
  'cut-all': powerCut('resume', () => ({ names: [...DISKS], keepsLengths: true, journal: true })),
  /** A flush that failed must not count as made. */
  'fail-flush-cut': {
    suits: ({ effect }) => effect === 'flush',
    fate: 'fail',
    death: 'at-the-end',
    comeback: 'repeat',
    losses: (_, target) => ({ names: [target], keepsLengths: true, journal: false }),
  },
};

/** What an intruder may go for at one moment: anything in the trees that the job was given. */
export function victimsOf(
  { takes, inPlace }: Intruder,
  { world, now, before, trees, step }: { world: World; now: Snapshot; before: Snapshot; trees: string[]; step: Step },
): string[] {
  const isGiven = (path: string) => trees.some((top) => isAtOrBelow(top, path));
  const newcomers = [...now].flatMap(([path, { type }]) => (type === 'folder' ? `${path}/newcomer` : []));
  const free = [...new Set([...step.paths, ...newcomers])].filter(
    (path) => now.get(dirname(path))?.type === 'folder' && isGiven(path) && !world.lstat(world.spelled(path)),
  );
  const present = [...now].filter(([, { type }]) => takes.includes(type));
  // Nobody knows a temporary name, but a program that has a file open goes on writing to it under any name.
  const inodes = new Set([...before.values()].map(({ inode }) => inode));
  return [
    ...(takes.includes('absent') ? free.filter((path) => !isInTemporary(path)) : []),
    ...present.filter(([path]) => isGiven(path) && !isInTemporary(path)).map(([path]) => path),
    ...present
      .filter(([path, { inode }]) => inPlace && hasTemporaryName(path) && inodes.has(inode))
      .map(([path]) => path),
  ];
}

/** Whether the step is about to touch the victim, pass through it, or list or remove its folder. */
export function isInTheWay(step: Step, victim: string): boolean {
  const takesFolder = ['list', 'remove', 'rename'].includes(step.effect) && step.paths[0] === dirname(victim);
  return takesFolder || step.paths.some((path) => isAtOrBelow(victim, path));
}
