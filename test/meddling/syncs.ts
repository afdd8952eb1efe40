// The scenarios of a sync. The two folders are brought level, each is then changed, and the next sync is meddled with.
import fs from 'node:fs';
import type { SyncRequest } from '../../electron/jobs/sync/types';
import type { Gangway } from './gangway';
import type { Task } from './scenarios';
import { TREES, type Tree, type TreeName } from './trees';
import { asShown, wishFor, without, type Consent } from './wishes';
import { subtree, type Snapshot } from './world/snapshot';
import { folderOf, type EntrySpec, type Route, type World } from './world/world';

interface Setting {
  world: World;
  gangway: Gangway;
  from: Route;
  to: Route;
  tree: TreeName;
}

type Side = 'left' | 'right';

interface Story {
  /** What the user does after the first sync. Null removes. */
  edits: [Side, string, EntrySpec | null][];
  /** What the two-way sync should leave on both sides, as `describe` gives it. */
  level: Record<string, string>;
  /** The names that get another file. */
  replaced: [Side, string][];
}

const edited = (text: string, ageDays = 5) => ({ text, ageDays });

const STORIES: Partial<Record<TreeName, Story>> = {
  edits: {
    edits: [
      ['left', 'changed', edited('changed on the left')],
      ['left', 'made/fresh', edited('in a new folder')],
      ['left', 'dropped', null],
      ['right', 'pointer', { link: 'made' }],
      ['right', 'pruned', null],
    ],
    level: { changed: 'changed on the left', made: '', 'made/fresh': 'in a new folder', pointer: '-> made' },
    replaced: [
      ['right', 'changed'],
      ['left', 'pointer'],
    ],
  },
  rivals: {
    edits: [
      ['left', 'both', edited('the older edit')],
      ['right', 'both', edited('the newer edit', 4)],
      ['left', 'box', null],
      ['right', 'box/saved', edited('edited in a deleted folder')],
      ['left', 'turned', null],
      ['left', 'turned/inside', edited('in what was a file')],
    ],
    level: {
      both: 'the newer edit',
      'both (conflict)': 'the older edit',
      box: '',
      'box/saved': 'edited in a deleted folder',
      turned: '',
      'turned/inside': 'in what was a file',
    },
    replaced: [],
  },
};

/** Contents by the path from the top. */
export const describe = (snapshot: Snapshot, top: string): Record<string, string> =>
  Object.fromEntries(
    subtree(snapshot, top).flatMap(([path, { content }]) =>
      path === top ? [] : [[path.slice(top.length + 1), content]],
    ),
  );

async function setUp({ world, gangway, from, to, tree }: Setting, direction: SyncRequest['direction']) {
  const tops = { left: `${folderOf(from)}/from/top`, right: `${folderOf(to)}/to/top` };
  const [left, right] = [world.location(from, tops.left), world.location(to, tops.right)];
  const request: SyncRequest = { kind: 'sync', left, right, direction, deletesExtras: true };
  const story = STORIES[tree];
  if (story) await gangway.run(request);
  else world.put(tops.right, { folder: 0o755 });
  for (const [side, name, spec] of story?.edits ?? []) {
    const path = `${tops[side]}/${name}`;
    fs.rmSync(world.real(path), { recursive: true, force: true });
    if (spec) world.put(path, spec);
  }
  return { tops, request, story };
}

export const sync =
  (direction: 'both' | 'to-right') =>
  async (setting: Setting): Promise<Task> => {
    const { tops, request, story } = await setUp(setting, direction);
    const isTwoWay = direction === 'both';
    const { source }: Tree = TREES[setting.tree];
    return {
      isRepeatable: true,
      start: (gangway) => gangway.run(request),
      wish: (before) => {
        const replaced = (story?.replaced ?? []).map(([side, name]) => `${tops[isTwoWay ? side : 'right']}/${name}`);
        const unchanged = 'top/still' in source ? { still: before.get(`${tops.left}/still`)!.content } : {};
        const level = isTwoWay && story ? { ...story.level, ...unchanged } : describe(before, tops.left);
        return wishFor({
          territory: [...(isTwoWay ? [tops.left] : []), tops.right, 'trashed'],
          readOnly: isTwoWay ? [] : [tops.left],
          replaces: new Map<string, Consent>(replaced.map((path) => [path, 'into-trash'])),
          sync: { tops: [tops.left, tops.right], level, isTwoWay },
        });
      },
    };
  };

export async function undoSync(setting: Setting): Promise<Task> {
  const { tops, request } = await setUp(setting, 'both');
  const tree = without(asShown(setting.world, setting.world.snapshot()), ['trashed']);
  const jobId = (await setting.gangway.run(request)).job!.id;
  return {
    isRepeatable: false,
    start: (gangway) => gangway.run({ kind: 'undo', jobId }),
    wish: () => wishFor({ tree, territory: [tops.left, tops.right, 'trashed'] }),
  };
}
