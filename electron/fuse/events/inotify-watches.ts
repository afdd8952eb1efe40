// What /proc tells of one process's inotify watches.
//
// What a descriptor leads to is read through the pool. The kernel may make that wait for a process that is in `execve`,
// and that process may be waiting for this thread to answer the close of a file. The list of descriptors and their
// modes take no such lock, and are ten times cheaper to read here.
import { constants, lstatSync, readdirSync } from 'node:fs';
import { readFile, readlink } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';

/** What each takes of a processor. Wall time would tell of the machine's load instead. */
const COST_MS = { callHere: 0.02, callInPool: 0.15, line: 0.004 };
const DESCRIPTORS_PER_TURN = 128;
const MS_PER_CLOCK_TICK = 10;

/** Modify, attrib, close-write, and all from moved-from to move-self. */
const CHANGE_EVENTS = 0xfce;

/** The handle of a FUSE inode begins with its node id, as two words. Unlike `st_ino`, that is never given twice. */
const WATCH_LINE = /^inotify .* sdev:(\w+) mask:(\w+) .* fhandle-type:81 f_handle:(\w{16})/gm;

export interface InotifyWatches {
  /** Node ids, by the device of their mount. */
  nodes: Map<number, Set<number>>;
  costMs: number;
}

function descriptorsOf(pid: number): string[] {
  try {
    return readdirSync(`/proc/${pid}/fd`);
  } catch {
    return [];
  }
}

/** An inotify descriptor is, unlike most that a program keeps: sockets, event counters and the like. */
function isOnlyForReading(link: string): boolean {
  try {
    return !((lstatSync(link, { throwIfNoEntry: false })?.mode ?? ~0) & constants.S_IWUSR);
  } catch {
    return false;
  }
}

/** Those on any FUSE mount. A process that has ended, or is closed to us, has none. */
export async function inotifyWatchesOf(pid: number): Promise<InotifyWatches> {
  const descriptors = descriptorsOf(pid);
  const watches = { nodes: new Map<number, Set<number>>(), costMs: (4 + descriptors.length) * COST_MS.callHere };
  for (const [index, fd] of descriptors.entries()) {
    if ((index + 1) % DESCRIPTORS_PER_TURN === 0) await setImmediate();
    const link = `/proc/${pid}/fd/${fd}`;
    if (!isOnlyForReading(link)) continue;
    watches.costMs += COST_MS.callInPool;
    if ((await readlink(link).catch(() => '')) !== 'anon_inode:inotify') continue;
    const text = await readFile(`/proc/${pid}/fdinfo/${fd}`, 'latin1').catch(() => '');
    watches.costMs += 4 * COST_MS.callInPool + text.split('\n').length * COST_MS.line;
    for (const [, sdev = '', mask = '', handle = ''] of text.matchAll(WATCH_LINE)) {
      if (!(parseInt(mask, 16) & CHANGE_EVENTS)) continue;
      const [device, words] = [parseInt(sdev, 16), Buffer.from(handle, 'hex')];
      const nodes = watches.nodes.get(device) ?? new Set();
      watches.nodes.set(device, nodes.add(words.readUInt32LE(0) * 2 ** 32 + words.readUInt32LE(4)));
    }
  }
  return watches;
}

/** At most. Infinity if it cannot be told. */
export async function ageMsOf(pid: number): Promise<number> {
  const read = (path: string) => readFile(path, 'latin1').catch(() => '');
  const [stat, uptime] = await Promise.all([read(`/proc/${pid}/stat`), read('/proc/uptime')]);
  // The fields follow the program's name, which may hold anything.
  const startTicks = Number(stat.slice(stat.lastIndexOf(')') + 2).split(' ')[19]);
  const ageMs = parseFloat(uptime) * 1000 - (startTicks - 1) * MS_PER_CLOCK_TICK;
  return Number.isNaN(ageMs) ? Infinity : ageMs;
}
