// Finding the programs that watch our mounts. The kernel tells a FUSE server nothing of a watch, so /proc is searched.
//
// Three things keep that cheap among hundreds of processes. One that has not run since it was examined is passed over.
// One that has is left alone for a multiple of what it cost to examine. And the multiple is far smaller for a process
// that is close to us, because it has just used a mount or watches one already.
import { readdirSync } from 'node:fs';
import { systemClock } from '../../base/clock';
import { processOf } from '../processes';
import { processorTimeOf } from '../system-calls';
import { ageMsOf, inotifyWatchesOf } from './inotify-watches';

const SWEEP_EVERY_MS = 500;
const SWEEP_MS_PER_PROCESS = 2;
/** A watch mostly follows a request at once. */
const AFTER_REQUEST_MS = 30;
const CLOSE_FOR_MS = 2000;
/** The share of a processor that examining may take, for all processes of each kind together. */
const SHARE = { calling: 0.03, watching: 0.01, distant: 0.002 };

export interface Watcher {
  pid: number;
  /** It set the watch after this moment. */
  sinceMs: number;
  /** When it was first found to watch anything. */
  firstFoundAtMs: number;
}

/** Gets all the watched nodes of a mount whenever they change. A watcher is that of the time when a node was found. */
export type WatchListener = (nodes: Map<number, Watcher>) => void;

class Process {
  /** How much it had run when it was last examined. */
  ranFor: number | undefined;
  examinedAtMs = -Infinity;
  calledAtMs = -Infinity;
  firstSeenAtMs = -Infinity;
  firstFoundAtMs = Infinity;
  costMs = 0;
  isBeingExamined = false;
  nodes = new Map<number, Set<number>>();

  constructor(
    readonly pid: number,
    /** When `nodes` was last known to be right. */
    public trueAtMs: number,
  ) {}

  kindAt(nowMs: number): keyof typeof SHARE {
    return nowMs - this.calledAtMs < CLOSE_FOR_MS ? 'calling' : this.nodes.size > 0 ? 'watching' : 'distant';
  }
}

class Watchers {
  readonly #mounts = new Map<number, { listener: WatchListener; nodes: Map<number, Watcher> }>();
  readonly #processes = new Map<number, Process>();
  /** The threads that have made a request since the last turn. */
  readonly #callers = new Set<number>();
  #sweptAtMs = -Infinity;
  #next: { atMs: number; cancel: () => void } | undefined;

  /** `device` is the minor number of a mount's. Gives the function that ends it. */
  listen(device: number, listener: WatchListener): () => void {
    this.#mounts.set(device, { listener, nodes: new Map() });
    // Watches may have been set while nobody listened.
    for (const one of this.#processes.values()) one.ranFor = undefined;
    if (this.#mounts.size === 1) this.#sweptAtMs = systemClock.nowMs();
    this.#turnWithin(SWEEP_EVERY_MS);
    return () => {
      if (this.#mounts.get(device)?.listener === listener) this.#mounts.delete(device);
    };
  }

  noteRequest(thread: number): void {
    if (thread === 0 || this.#callers.has(thread)) return;
    this.#callers.add(thread);
    this.#turnWithin(AFTER_REQUEST_MS);
  }

  #turnWithin(delayMs: number): void {
    const atMs = systemClock.nowMs() + delayMs;
    if (this.#next && this.#next.atMs <= atMs) return;
    this.#next?.cancel();
    this.#next = { atMs, cancel: systemClock.after(delayMs, () => this.#turn()) };
  }

  #turn(): void {
    this.#next = undefined;
    const [nowMs, callers] = [systemClock.nowMs(), [...this.#callers]];
    this.#callers.clear();
    if (this.#mounts.size === 0) return this.#processes.clear();
    for (const thread of callers) {
      const pid = this.#processes.has(thread) ? thread : processOf(thread);
      if (pid !== undefined && pid !== process.pid) this.#process(pid).calledAtMs = nowMs;
    }
    const sweepEveryMs = Math.max(SWEEP_EVERY_MS, this.#processes.size * SWEEP_MS_PER_PROCESS);
    const isSweep = nowMs - this.#sweptAtMs >= sweepEveryMs - AFTER_REQUEST_MS;
    if (isSweep) this.#sweep(nowMs);
    const candidates = [...this.#processes.values()].filter((one) => isSweep || one.kindAt(nowMs) === 'calling');
    this.#examineThoseThatRan(candidates, nowMs);
    // The longer ago the last request, the less likely a watch is to follow it.
    const quietMs = Math.min(sweepEveryMs, ...candidates.map(({ calledAtMs }) => nowMs - calledAtMs));
    this.#turnWithin(Math.max(AFTER_REQUEST_MS, Math.min(quietMs, this.#sweptAtMs + sweepEveryMs - nowMs)));
  }

  #process(pid: number): Process {
    const known = this.#processes.get(pid) ?? new Process(pid, this.#sweptAtMs);
    this.#processes.set(pid, known);
    return known;
  }

  #sweep(nowMs: number): void {
    for (const pid of readdirSync('/proc').map(Number)) {
      if (!(pid > 0) || pid === process.pid || this.#processes.has(pid)) continue;
      // Most new processes are gone by the next sweep.
      this.#process(pid).firstSeenAtMs = nowMs;
    }
    this.#sweptAtMs = nowMs;
  }

  #examineThoseThatRan(candidates: Process[], nowMs: number): void {
    const counts = { calling: 0, watching: 0, distant: 0 };
    const ran = new Map<Process, number>();
    for (const one of candidates) {
      const ranFor = processorTimeOf(one.pid);
      if (ranFor === undefined) this.#forget(one);
      else if (one.isBeingExamined || one.firstSeenAtMs === nowMs) continue;
      else if (ranFor === one.ranFor) one.trueAtMs = nowMs;
      else {
        ran.set(one, ranFor);
        counts[one.kindAt(nowMs)]++;
      }
    }
    const due = [...ran].filter(([one]) => {
      const kind = one.kindAt(nowMs);
      return nowMs - one.examinedAtMs >= (one.costMs * counts[kind]) / SHARE[kind];
    });
    for (const [one] of due) one.isBeingExamined = true;
    due.sort(([a], [b]) => SHARE[b.kindAt(nowMs)] - SHARE[a.kindAt(nowMs)]);
    // One at a time, which leaves the pool to the mount.
    void (async () => {
      for (const [one, ranFor] of due) await this.#examine(one, ranFor);
    })();
  }

  async #examine(one: Process, ranFor: number): Promise<void> {
    const startedAtMs = systemClock.nowMs();
    const { nodes, costMs } = await inotifyWatchesOf(one.pid);
    for (const device of nodes.keys()) if (!this.#mounts.has(device)) nodes.delete(device);
    const isFirst = nodes.size > 0 && one.nodes.size === 0;
    const bornAtMs = isFirst ? systemClock.nowMs() - (await ageMsOf(one.pid)) : -Infinity;
    if (isFirst) one.firstFoundAtMs = startedAtMs;
    const watcher = { pid: one.pid, sinceMs: Math.max(one.trueAtMs, bornAtMs), firstFoundAtMs: one.firstFoundAtMs };
    const hasChanged = nodes.size > 0 || one.nodes.size > 0;
    Object.assign(one, { nodes, costMs, ranFor, trueAtMs: startedAtMs, examinedAtMs: startedAtMs });
    one.isBeingExamined = false;
    if (hasChanged) this.#publish(watcher);
  }

  #forget(one: Process): void {
    this.#processes.delete(one.pid);
    if (one.nodes.size > 0) this.#publish();
  }

  /** `newcomer` is the watcher of the nodes that are new, if any are. */
  #publish(newcomer?: Watcher): void {
    for (const [device, mount] of this.#mounts) {
      const nodes = new Map<number, Watcher>();
      for (const one of this.#processes.values())
        for (const node of one.nodes.get(device) ?? []) {
          const watcher = mount.nodes.get(node) ?? newcomer;
          if (watcher) nodes.set(node, watcher);
        }
      const isSame = nodes.size === mount.nodes.size && [...nodes.keys()].every((node) => mount.nodes.has(node));
      mount.nodes = nodes;
      if (!isSame) mount.listener(nodes);
    }
  }
}

/** One search serves all the mounts of this process. */
export const watchers = new Watchers();
