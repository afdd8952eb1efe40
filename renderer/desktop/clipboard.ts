import { shallowRef } from 'vue';
import type { Clip } from '../../electron/ipc/contract/desktop';
import { formatLocation, type Location } from '../../electron/ipc/contract/location';
import type { Operation } from '../../electron/ipc/contract/transfers';
import { explanationOf } from '../core/ipc';
import { showError, showToast } from '../core/toasts';
import { place } from '../transfers/actions';
import { itemsLabel } from '../transfers/words';
import { desktopApi } from './api';
import { withNoticeIfSlow } from './slow-notice';

/** A long list takes longer to read back, so it is read less often. */
const RECHECK_MS_PER_1000 = 1000;

const cut = shallowRef<ReadonlySet<string>>(new Set());
let isCutOfCopies = false;
let recheck: number | undefined;

function showCut(clip: Pick<Clip, 'operation' | 'sources'> | undefined): void {
  cut.value = new Set(clip?.operation === 'move' ? clip.sources.map(formatLocation) : []);
  clearTimeout(recheck);
  recheck = window.setTimeout(() => void recheckCut(), Math.ceil(cut.value.size / 1000) * RECHECK_MS_PER_1000);
}

export const isCut = (location: Location): boolean => cut.value.size > 0 && cut.value.has(formatLocation(location));

/** Another program may paste a cut, or take the clipboard, and nothing tells of either. */
export async function recheckCut(): Promise<void> {
  const shown = cut.value;
  if (shown.size === 0) return;
  const clip = await desktopApi.call('clip');
  if (cut.value === shown) showCut(clip);
}

/** For when the user turns to another program. */
export function warnIfCutCannotMove(): void {
  if (isCutOfCopies && cut.value.size > 0) {
    const detail = 'Without FUSE they get a copy, and the original stays on the share.';
    showToast({ title: 'Other programs cannot move what you cut', detail });
  }
  isCutOfCopies = false;
}

export async function putOnClipboard(operation: Operation, sources: Location[], onlyIfModest = true): Promise<void> {
  showCut({ operation, sources });
  const label = itemsLabel(sources[0], sources.length);
  try {
    const work = desktopApi.call('setClip', { operation, sources, onlyIfModest });
    isCutOfCopies = (await withNoticeIfSlow(`Getting ${label} ready for other programs…`, work)).hasCopies;
  } catch (error) {
    const { code, summary, cause, remedy } = explanationOf(error);
    if (code === 'ECANCELED') return;
    const insist = { label: 'Make the Copy', run: () => putOnClipboard(operation, sources, false) };
    showToast({
      title: `${label} can be pasted only in Gangway`,
      detail: code === 'EFBIG' ? `${cause} ${remedy}` : `${summary} ${cause}`,
      action: code === 'EFBIG' ? insist : undefined,
    });
  }
}

export async function paste(folder: Location, { asLinks = false } = {}): Promise<void> {
  const clip = await desktopApi.call(asLinks ? 'clip' : 'takeClip');
  if (!asLinks) showCut(undefined);
  if (!clip) return void showToast({ title: 'There are no files on the clipboard' });
  clip.problems.slice(0, 3).forEach(showError);
  if (clip.sources.length > 0) await place(asLinks ? 'link' : clip.operation, clip.sources, folder);
}
