// Which kind of host a share is on and how that compares names, for the share's settings and for doctor.
import type { Session } from '../vboxsf/session';
import { parseMountOptions } from '../vboxsf/options/parse';
import type { HostKind } from '../vboxsf/types';

export interface HostTraits {
  kind: HostKind;
  names: 'exact' | 'ignore-case' | 'ignore-case-and-form' | 'unknown';
  /** The same two facts, in words. */
  words: { kind: string; names: string };
}

/** Only Windows names itself. The others are told apart by what their usual disks do. */
const TRAITS: Record<HostKind, Omit<HostTraits, 'kind'>> = {
  windows: { names: 'ignore-case', words: { kind: 'Windows', names: 'Letter case is ignored' } },
  macos: {
    names: 'ignore-case-and-form',
    words: { kind: 'macOS, or Linux on a disk that ignores case', names: 'Letter case and Unicode form are ignored' },
  },
  linux: {
    names: 'exact',
    words: { kind: 'Linux, or macOS on a case-sensitive disk', names: 'Letter case matters' },
  },
  unknown: {
    names: 'unknown',
    words: { kind: 'Linux or macOS', names: 'No name in the share shows yet whether case matters' },
  },
};

/** Uses a read-only mount of its own, so it works whether or not the share is mounted, and whatever its options. */
export async function findHostTraits(session: Session, share: string): Promise<HostTraits> {
  const mount = await session.mount(share, parseMountOptions('ro'));
  const kind = await mount.findHostKind().finally(() => mount.unmount());
  return { kind, ...TRAITS[kind] };
}
