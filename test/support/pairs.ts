// Saved pairs on a real workspace: `share:/top` on a host in this process, and a folder in a home of its own.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { SavedPairs } from '../../electron/app/keeping/saved-pairs';
import type { PairSettings, PairView } from '../../electron/app/keeping/types';
import { Workspace } from '../../electron/app/workspace';
import type { FsError } from '../../electron/base/errors';
import { appFolders } from '../../electron/base/xdg';
import type { SyncRequest } from '../../electron/jobs/sync/types';
import { readTree, serveHost, startHost, temporaryFolder, writeTree, type HostOptions, type Tree } from './host';

export const eventually = <T>(look: () => T) => expect.poll(look, { timeout: 30_000, interval: 20 });

/** `guest` is what the guest's folder holds at first. */
export async function twoFolders(guest: Tree = {}, hostOptions: HostOptions = {}) {
  const started = startHost({ tree: { top: null }, ...hostOptions });
  const [socket, home] = [await serveHost(started.host), temporaryFolder({ top: null })];
  const tops = { guest: join(home, 'top'), host: started.onDisk('top') };
  writeTree(tops.guest, guest);
  const folders = appFolders({ HOME: home });
  const settings: PairSettings = {
    left: { share: null, path: tops.guest },
    right: { share: 'share', path: '/top' },
    direction: 'both',
  };

  /** Each call is another process, or the same one started again. */
  function openWindow(path = socket) {
    const notices: FsError[] = [];
    const onNotice = (notice: FsError) => notices.push(notice);
    const workspace = new Workspace({ host: { kind: 'unix', path }, interactive: true, folders, onNotice });
    const added = vi.spyOn(workspace.backgroundJobs, 'add');
    const pairs = new SavedPairs(workspace);
    const seen: { views?: PairView[] } = {};
    pairs.watch((views) => (seen.views = views));
    const close = () => pairs.close().then(() => workspace.close());
    onTestFinished(close);
    const view = () => seen.views?.[0] as PairView;
    const reaches = (state: string) =>
      eventually(() => view() && (view().status?.activity.kind ?? 'paused')).toBe(state);
    async function keep(changes: Partial<PairSettings> = {}) {
      const id = await pairs.save({ ...settings, ...changes });
      await reaches('idle');
      return id;
    }
    const requests = () => added.mock.calls.map(([request]) => request as SyncRequest);
    return { workspace, pairs, notices, seen, close, view, reaches, keep, requests };
  }

  return {
    ...started,
    home,
    folders,
    tops,
    settings,
    openWindow,
    holds: (side: 'guest' | 'host', tree: Tree) => eventually(() => readTree(tops[side])).toEqual(tree),
    write: (side: 'guest' | 'host', tree: Tree) => writeTree(tops[side], tree),
    remove: (side: 'guest' | 'host', path: string) => fs.rmSync(join(tops[side], path), { recursive: true }),
  };
}
