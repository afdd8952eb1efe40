// Makes a step of each system call on the guest's disk.
import fs from 'node:fs';
import { directCalls, listingCalls, pooledCalls } from '../../../electron/volumes/guest/system-calls';
import type { World } from '../world/world';
import type { Scheduler } from './scheduler';
import { isChange, type Step } from './step';

type Calls = Record<string, (...parameters: unknown[]) => unknown>;

const EFFECTS: Record<string, Step['effect']> = {
  lstat: 'look',
  stat: 'look',
  readdir: 'list',
  open: 'open',
  fstat: 'use',
  read: 'use',
  readlink: 'use',
  realpath: 'use',
  access: 'use',
  statfs: 'use',
  close: 'close',
  fsync: 'flush',
  mkdir: 'make',
  symlink: 'make',
  link: 'make',
  write: 'write',
  ftruncate: 'write',
  chmod: 'write',
  fchmod: 'write',
  utimes: 'write',
  futimes: 'write',
  rename: 'rename',
  unlink: 'remove',
  rmdir: 'remove',
};
/** Which parameters are paths or descriptors, where it is not just the first. */
const PLACES: Record<string, number[]> = { rename: [0, 1], link: [0, 1], symlink: [1] };

function effectOf(name: string, [first, second, third]: unknown[]): Step['effect'] {
  if (name === 'open' && (second as number) & fs.constants.O_CREAT) return 'make';
  // Asking where a descriptor's folder now is.
  if (name === 'readlink' && /^\/proc\/self\/fd\/\d+$/.test(first as string)) return 'look';
  return name === 'rename' && !third ? 'replace' : EFFECTS[name];
}

const systemError = (code: string) =>
  Object.assign(new Error(`${code}: injected`), { code, errno: -1, syscall: 'any' });

/** The path of a descriptor, or of a name below one. */
export function realPathOf(place: unknown): string {
  const path = typeof place === 'number' ? `/proc/self/fd/${place}` : String(place);
  return path.replace(/^\/proc\/self\/fd\/\d+/, (link) => fs.readlinkSync(link)).replace(/\/\.?$/, '');
}

/** Until the function that it returns is called. */
export function interceptGuestCalls(world: World, scheduler: Scheduler): () => void {
  const [direct, pooled] = [{ ...directCalls }, { ...pooledCalls }] as unknown as Calls[];

  function carryOut(name: string, parameters: unknown[]): unknown {
    const effect = effectOf(name, parameters);
    const pathsNow = () => (PLACES[name] ?? [0]).flatMap((at) => world.relative(realPathOf(parameters[at])) ?? []);
    const isInWorld = pathsNow().length > 0;
    // The trash at the top of the real disk is not the test's to make.
    if (!isInWorld && isChange({ effect })) throw systemError('EACCES');
    const { step, fate } =
      isInWorld && !scheduler.isDead ? scheduler.begin({ side: 'guest', name, effect }, pathsNow) : {};
    try {
      if (fate === 'no-room') throw systemError('ENOSPC');
      if (fate !== 'fail' && !scheduler.isDead) return direct[name](...parameters);
      // A close that fails has closed all the same.
      if (name === 'close') direct.close(...parameters);
      throw systemError('EIO');
    } finally {
      if (step) scheduler.afterStep(step);
    }
  }

  for (const name of Object.keys(pooled)) {
    if (!EFFECTS[name] || !direct[name]) throw new Error(`The meddling test does not know the system call ${name}.`);
    const atOnce = (...parameters: unknown[]) => carryOut(name, parameters);
    const inTurn = (...parameters: unknown[]) => scheduler.inTurn(() => carryOut(name, parameters));
    (directCalls as unknown as Calls)[name] = direct[name] === pooled[name] ? inTurn : atOnce;
    (pooledCalls as unknown as Calls)[name] = inTurn;
  }
  // A listing then asks about each entry by lstat, which is a step.
  const { statEntry } = listingCalls;
  listingCalls.statEntry = () => undefined;
  return () => {
    listingCalls.statEntry = statEntry;
    Object.assign(directCalls, direct);
    Object.assign(pooledCalls, pooled);
  };
}
