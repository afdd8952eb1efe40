// What /proc tells of one process's inotify watches.
//
// Every read goes through the pool. The kernel may make it wait for a process that is in `execve`, and that process
// may be waiting for this thread to answer the close of a file.
import { readdir, readFile, readlink } from 'node:fs/promises';

/** What a call in the pool and a line of fdinfo take of a processor. Wall time would tell of the load instead. */
const CALL_COST_MS = 0.05;
const LINE_COST_MS = 0.004;
const CALLS_AT_ONCE = 8;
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

async function inotifyDescriptors(pid: number, descriptors: string[]): Promise<string[]> {
  const found: string[] = [];
  const check = async (fd: string) => {
    if ((await readlink(`/proc/${pid}/fd/${fd}`).catch(() => '')) === 'anon_inode:inotify') found.push(fd);
  };
  for (let at = 0; at < descriptors.length; at += CALLS_AT_ONCE)
    await Promise.all(descriptors.slice(at, at + CALLS_AT_ONCE).map(check));
  return found;
}

/** Those on any FUSE mount. A process that has ended, or is closed to us, has none. */
export async function inotifyWatchesOf(pid: number): Promise<InotifyWatches> {
  const descriptors = await readdir(`/proc/${pid}/fd`).catch(() => []);
  const watches = { nodes: new Map<number, Set<number>>(), costMs: (2 + descriptors.length) * CALL_COST_MS };
  for (const fd of await inotifyDescriptors(pid, descriptors)) {
    const text = await readFile(`/proc/${pid}/fdinfo/${fd}`, 'latin1').catch(() => '');
    watches.costMs += 4 * CALL_COST_MS + text.split('\n').length * LINE_COST_MS;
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
