// A tab stays with its file when the window renames that, or a folder above it. After a swap the old name would
// otherwise lead it to another file.
import { formatLocation, parentOf, type Location } from '../../electron/ipc/contract/location';
import type { TransferItem } from '../../electron/ipc/contract/transfers';
import { useTabs } from '../core/tabs';
import { transfersApi } from '../transfers/api';
import { editorTab, locationOf } from './tab';

function placeAfter(targets: Map<string, Location>, location: Location): Location | undefined {
  for (let above = location; above.path !== '/'; above = parentOf(above)) {
    const target = targets.get(formatLocation(above));
    if (target) return { ...target, path: target.path + location.path.slice(above.path.length) };
  }
  return undefined;
}

async function follow(newPlaces: TransferItem[]): Promise<void> {
  const targets = new Map(newPlaces.map(({ source, target }) => [formatLocation(source), target]));
  const tabs = useTabs()
    .ofKind(editorTab)
    .map(({ state }) => ({ state, to: placeAfter(targets, locationOf(state)) }));
  // A tab may still be open on a file that had the new name once, and a name has only one draft.
  const staying = new Set(tabs.flatMap(({ state, to }) => (to ? [] : formatLocation(locationOf(state)))));
  const moving = tabs.flatMap(({ state, to }) => (to && !staying.has(formatLocation(to)) ? { state, to } : []));
  for (const { state, to } of moving) state.opened = to;
  await Promise.all(moving.flatMap(({ state, to }) => state.session?.moveTo(to) ?? []));
  // In a swap, one tab has discarded its old draft where the other had just put its new one.
  for (const { state } of moving) await state.session?.drafts.now();
}

export function followRenames(): void {
  const seen = new Set<string>();
  let isFirst = true;
  transfersApi.on('jobs', undefined, ({ snapshots }) => {
    for (const { id, summary } of snapshots) {
      if (!summary?.newPlaces.length || seen.has(id)) continue;
      seen.add(id);
      // The first message is of jobs that ended before this page was loaded.
      if (!isFirst) void follow(summary.newPlaces);
    }
    isFirst = false;
  });
}
