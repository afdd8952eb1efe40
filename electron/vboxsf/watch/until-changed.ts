// For a view of a folder, which needs to know only when to list it again.
import type { Mount } from '../mount';
import type { Stat } from '../types';
import type { Look } from './looker';

/** A listing, in a few bytes. */
export interface Summary {
  entryCount: number;
  digest: number;
}

type Shown = Pick<Stat, 'mode' | 'uid' | 'sizeBytes' | 'mtimeNs'>;

const mix = (hash: number, value: number): number => Math.imul(hash ^ (hash >>> 15) ^ value, 0x9e3779b1);

/** The digests of a listing's parts add up to that of the whole, modulo 2^32, in whatever order the entries come. */
export function digestOf(entries: { name: string; stat: Shown }[]): number {
  let sum = 0;
  for (const { name, stat } of entries) {
    let hash = mix(mix(stat.mode, stat.uid), stat.sizeBytes);
    hash = mix(mix(hash, Number(BigInt.asIntN(32, stat.mtimeNs))), Number(stat.mtimeNs >> 32n));
    for (let at = 0; at < name.length; at++) hash = mix(hash, name.charCodeAt(at));
    sum = (sum + mix(hash, 0)) >>> 0;
  }
  return sum;
}

/** Resolves when the folder no longer lists as `seen`, or cannot be listed, or the signal aborts. */
export async function untilChanged(mount: Mount, path: string, seen: Summary, signal: AbortSignal): Promise<void> {
  const { fs, poller } = mount;
  const { ino } = await fs.stat(path);
  const realPath = fs.pathOf(ino);
  if (signal.aborted) return;
  await new Promise<void>((resolve) => {
    const finish = () => {
      stop();
      signal.removeEventListener('abort', finish);
      resolve();
    };
    const checkLinks = async () => {
      if ((await fs.stat(path).catch(() => undefined))?.ino !== ino) finish();
    };
    const begin = (): Look => {
      let digest = 0;
      return {
        take: (entries) => void (digest = (digest + digestOf(entries)) >>> 0),
        end({ kind }) {
          const isSame = kind !== 'failed' && kind !== 'gone' && digest === seen.digest && fs.pathOf(ino) === realPath;
          if (!isSame) finish();
          else if (realPath !== path) void checkLinks();
          return !isSame;
        },
      };
    };
    const stop = poller.follow(ino, { names: undefined, begin }, seen.entryCount);
    signal.addEventListener('abort', finish);
  });
}
