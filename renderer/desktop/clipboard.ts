import { shallowRef } from 'vue';
import type { Clip } from '../../electron/ipc/contract/desktop';
import { formatLocation, type Location } from '../../electron/ipc/contract/location';
import type { Operation } from '../../electron/ipc/contract/transfers';
import { explanationOf } from '../core/ipc';
import { showError, showToast } from '../core/toasts';
import { place } from '../transfers/actions';
import { itemsLabel } from '../transfers/words';
import { desktopApi, downloadAction } from './api';

const cut = shallowRef<ReadonlySet<string>>(new Set());

function showCut(clip: Pick<Clip, 'operation' | 'sources'> | undefined): void {
  cut.value = new Set(clip?.operation === 'move' ? clip.sources.map(formatLocation) : []);
}

export const isCut = (location: Location): boolean => cut.value.size > 0 && cut.value.has(formatLocation(location));

/** Another program may have taken the clipboard while the user was there. */
export async function recheckCut(): Promise<void> {
  if (cut.value.size > 0) showCut(await desktopApi.call('clip'));
}

export async function putOnClipboard(operation: Operation, sources: Location[]): Promise<void> {
  showCut({ operation, sources });
  try {
    await desktopApi.call('setClip', { operation, sources });
  } catch (error) {
    const { code, summary, cause, remedy } = explanationOf(error);
    if (code === 'ECANCELED') return;
    showToast({
      title: `${itemsLabel(sources[0], sources.length)} can be pasted only in Gangway`,
      detail: code === 'EFBIG' ? `${cause} ${remedy}` : `${summary} ${cause}`,
      action: code === 'EFBIG' ? downloadAction(sources) : undefined,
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
