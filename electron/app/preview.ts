// What real entries of a share would look like under options that are not in effect yet.
import { constants } from 'node:fs';
import { mapMode, permits, refusal, typeOfMode } from '../vboxsf/attributes';
import type { Mount } from '../vboxsf/mount';
import { accountNames } from '../vboxsf/options/accounts';
import { nameCodec } from '../vboxsf/options/name-codec';
import { parseMountOptions } from '../vboxsf/options/parse';
import type { MountOptions } from '../vboxsf/options/types';
import type { Credentials, FileType } from '../vboxsf/types';
import type { Workspace } from './workspace';

const { R_OK, W_OK, X_OK } = constants;
const SAMPLE_ENTRIES = 6;
const UNCHECKED = { credentials: { uid: 0, gids: [] } };

/** The top folder comes first, with an empty name. */
export interface SampleEntry {
  name: string;
  hostMode: number;
}

export interface PreviewRow extends SampleEntry {
  type: FileType;
  mode: number;
  /** `hidden` if the character set cannot spell the name. */
  access: 'write' | 'read' | 'none' | 'hidden';
}

export interface Preview {
  owner: string;
  group: string;
  rows: PreviewRow[];
  /** What the options would take from this user. */
  lockOut: string | undefined;
}

async function sampleOf(mount: Mount): Promise<SampleEntry[]> {
  // eslint-disable-next-line no-restricted-syntax -- it only looks, and must see past the mapping that it previews
  const fs = mount.as(UNCHECKED);
  const top = { name: '', hostMode: (await fs.stat('/')).hostMode };
  // The first batch is enough, however large the folder.
  for await (const { entries } of fs.list('/')) {
    const all = entries.map(({ name, stat }) => ({ name, hostMode: stat.hostMode }));
    all.sort((a, b) => a.name.localeCompare(b.name));
    const firstOfEachMode = all.filter((entry) => entry === all.find(({ hostMode }) => hostMode === entry.hostMode));
    const chosen = new Set([...new Set([...firstOfEachMode, ...all])].slice(0, SAMPLE_ENTRIES));
    return [top, ...all.filter((entry) => chosen.has(entry))];
  }
  return [top];
}

/** Uses a mount of its own, so it works when the share is unmounted or its present options shut the user out. */
export async function sampleShare({ session }: Workspace, share: string): Promise<SampleEntry[]> {
  const mount = await session.mount(share, parseMountOptions('ro'));
  return sampleOf(mount).finally(() => mount.unmount());
}

const toRead = (hostMode: number) => (typeOfMode(hostMode) === 'directory' ? R_OK | X_OK : R_OK);

function findLockOut(sample: SampleEntry[], options: MountOptions, user: Credentials): string | undefined {
  // What the host's own modes refuse is no fault of the options.
  const neutral = { uid: user.uid, gid: 0, dmode: undefined, fmode: undefined, dmask: 0, fmask: 0 };
  for (const verb of options.readOnly ? ['open'] : ['open', 'change']) {
    for (const { name, hostMode } of sample.filter((entry) => typeOfMode(entry.hostMode) !== 'symlink')) {
      const wanted = verb === 'open' ? toRead(hostMode) : W_OK;
      if (permits(hostMode, options, user, wanted) || !permits(hostMode, neutral, user, wanted)) continue;
      const reason = refusal(hostMode, options, user, wanted);
      const blamed = (reason.kind === 'mapping' && reason.option) || 'these options';
      return `With ${blamed} you could not ${verb} ${name === '' ? 'the share' : `“${name}”`}.`;
    }
  }
  return undefined;
}

export function previewOptions(sample: SampleEntry[], options: MountOptions, user: Credentials): Preview {
  const names = nameCodec(options.nls);
  const mayEnter = sample[0] === undefined || permits(sample[0].hostMode, options, user, X_OK);
  const accessTo = ({ name, hostMode }: SampleEntry): PreviewRow['access'] => {
    if (!names.encode(name)) return 'hidden';
    if (!mayEnter || !permits(hostMode, options, user, toRead(hostMode))) return 'none';
    return !options.readOnly && permits(hostMode, options, user, W_OK) ? 'write' : 'read';
  };
  return {
    owner: accountNames('user')(options.uid),
    group: accountNames('group')(options.gid),
    rows: sample.map((entry) => ({
      ...entry,
      type: typeOfMode(entry.hostMode),
      mode: mapMode(entry.hostMode, options),
      access: accessTo(entry),
    })),
    lockOut: findLockOut(sample, options, user),
  };
}
