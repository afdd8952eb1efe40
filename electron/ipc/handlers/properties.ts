import { explain } from '../../base/explain';
import { NS_PER_MS } from '../../base/units';
import { checksum, treeSize } from '../../jobs/search/measure';
import { localAccounts, type AccountKind } from '../../vboxsf/options/accounts';
import type { Place } from '../../volumes/volume';
import { defineHandlers } from '../backend';
import { propertiesContract, type Details } from '../contract/properties';
import { targetToShow } from '../links';
import { withProgress } from '../progress';

const PERMISSION_BITS = 0o7777;

const toMs = (timeNs: bigint): number => Number(timeNs / NS_PER_MS);

const accountName = (kind: AccountKind, id: number): string =>
  localAccounts(kind).find((account) => account.id === id)?.name ?? String(id);

async function describeLink({ volume, path }: Place): Promise<Details['link']> {
  return {
    target: await targetToShow({ volume, path }),
    problem: await volume.stat(path).then(() => undefined, explain),
  };
}

async function describe({ volume, path }: Place): Promise<Details> {
  const info = await volume.fresh.lstat(path);
  return {
    type: info.type,
    sizeBytes: info.sizeBytes,
    modifiedMs: toMs(info.mtimeNs),
    accessedMs: toMs(info.atimeNs),
    changedMs: toMs(info.ctimeNs),
    // A Linux host has no such time, and repeats the ctime in its place.
    createdMs: !info.btimeNs || info.btimeNs === info.ctimeNs ? undefined : toMs(info.btimeNs ?? 0n),
    link: info.type === 'symlink' ? await describeLink({ volume: volume.fresh, path }) : undefined,
    owner: accountName('user', info.uid),
    group: accountName('group', info.gid),
    mode: info.mode & PERMISSION_BITS,
    hostMode: info.hostMode & PERMISSION_BITS,
    keeping: info.guestOnly ? 'entry' : info.kept && !info.isModeMapped ? 'mode' : undefined,
    onShare: volume.capabilities.remote,
    readOnly: volume.capabilities.readOnly,
  };
}

export default defineHandlers(propertiesContract, ({ workspace: { resolve } }) => ({
  describe: async (location) => describe(await resolve(location)),
  async *measure(locations, signal) {
    yield* treeSize(await Promise.all(locations.map(resolve)), signal);
  },
  async chmod({ location, mode }) {
    const place = await resolve(location);
    await place.volume.chmod(place.path, mode);
    return describe(place);
  },
  async *checksum({ location, algorithm }, signal) {
    const place = await resolve(location);
    const sum = yield* withProgress((report: (progress: { doneBytes: number }) => void) =>
      checksum(place, algorithm, { signal, onProgress: (doneBytes) => report({ doneBytes }) }),
    );
    yield { sum };
  },
}));
