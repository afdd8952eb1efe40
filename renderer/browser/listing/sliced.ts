// Sorting and filtering that stop every few milliseconds to let the page draw. Small inputs never stop.

const SLICE_MS = 4;
const MAX_WAIT_MS = 100;
/** Steps between two looks at the clock. */
const RUN = 1024;

type Compare<T> = (a: T, b: T) => number;

/** Lets input and any frame that is due go first. Outside a page there are none. */
async function giveWay(): Promise<void> {
  if ('scheduler' in globalThis) await scheduler.postTask(() => undefined, { priority: 'background' });
}

let idlePeriod: IdleDeadline | undefined;

/** For work that nobody waits for at this moment: it gets what the frames leave over. */
export async function spareTime(): Promise<void> {
  if (!('requestIdleCallback' in globalThis) || (idlePeriod?.timeRemaining() ?? 0) > SLICE_MS) return;
  idlePeriod = await new Promise((resolve) => requestIdleCallback(resolve, { timeout: MAX_WAIT_MS }));
}

/** Work that yields wherever it may be interrupted. */
export type Steps<Result> = Generator<undefined, Result, undefined>;

/** Undefined if it stopped being wanted. */
export async function runSliced<Result>(steps: Steps<Result>, isWanted: () => boolean): Promise<Result | undefined> {
  for (let untilMs = performance.now() + SLICE_MS; isWanted();) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() < untilMs) continue;
    await giveWay();
    untilMs = performance.now() + SLICE_MS;
  }
  return undefined;
}

export function* filtering<T>(items: readonly T[], keep: (item: T) => boolean): Steps<T[]> {
  const kept: T[] = [];
  for (let start = 0; start < items.length; start += RUN) {
    kept.push(...items.slice(start, start + RUN).filter(keep));
    yield;
  }
  return kept;
}

export function* merging<T extends object>(left: readonly T[], right: readonly T[], compare: Compare<T>): Steps<T[]> {
  const merged: T[] = [];
  let [l, r] = [0, 0];
  const takeRun = (): void => {
    for (let step = 0; step < RUN; step++) {
      const a = left[l];
      const b = right[r];
      const next = a && (!b || compare(a, b) <= 0) ? a : b;
      if (!next) return;
      merged.push(next);
      if (next === a) l++;
      else r++;
    }
  };
  while (l < left.length || r < right.length) {
    takeRun();
    yield;
  }
  return merged;
}

export function* sorting<T extends object>(items: readonly T[], compare: Compare<T>): Steps<T[]> {
  if (items.length <= RUN) {
    yield;
    return [...items].sort(compare);
  }
  const half = items.length >> 1;
  const left = yield* sorting(items.slice(0, half), compare);
  return yield* merging(left, yield* sorting(items.slice(half), compare), compare);
}

/** Where `item` is in the sorted items, or where it would go. */
export function bisect<T>(sorted: readonly T[], item: T, compare: Compare<T>): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compare(sorted[middle] as T, item) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
