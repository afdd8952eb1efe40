// What is run. A scenario is named by its six choices, as in `undo-move/guest>share/merge/rename/linux/slow`.
import fs from 'node:fs';
import { basename } from 'node:path';
import { openText, saveText } from '../../electron/documents/text/text-file';
import type { ConflictPolicy, JobRequest } from '../../electron/jobs/types';
import type { Gangway, Outcome } from './gangway';
import { renamingIn, wishOfRenaming } from './renaming';
import { sync, undoSync } from './syncs';
import { placedIn, TREES, type Tree, type TreeName } from './trees';
import { asShown, wishFor, wishOfTransfer, without, type Item, type Wish } from './wishes';
import { subtree, type Snapshot } from './world/snapshot';
import { diskOf, folderOf, type HostKind, type Route, type TreeSpec, type World } from './world/world';

export interface Scenario {
  /** A key of `KINDS`, or a transfer with `resume-` or `retry-` before it. */
  kind: string;
  from: Route;
  to: Route;
  tree: TreeName;
  policy: ConflictPolicy;
  host: HostKind;
  /** With a quick host, what the engine has cached lasts for the whole job. With a slow one it keeps running out. */
  pace: 'quick' | 'slow';
}

export const ROUND_TRIP_MS = { quick: 1, slow: 70 };

export const nameOf = ({ kind, from, to, tree, policy, host, pace }: Scenario) =>
  `${kind}/${from}>${to}/${tree}/${policy}/${host}/${pace}`;

export function parseScenario(name: string): Scenario {
  const [kind, from, to, tree, policy, host, pace] = name.split(/[/>]/);
  return { kind, from, to, tree, policy, host, pace } as Scenario;
}

export interface Task {
  /** Given what the disks hold as it starts. */
  wish: (before: Snapshot) => Wish;
  start: (gangway: Gangway) => Promise<Outcome>;
  /** Whether the user can ask for the same thing again once Gangway has died. An undo or a redo dies with it. */
  isRepeatable: boolean;
}

interface Setting extends Scenario {
  world: World;
  gangway: Gangway;
  items: Item[];
}

const sourceFolder = ({ from }: Scenario) => `${folderOf(from)}/from`;
const targetFolder = ({ to }: Scenario) => (to === 'overlap' ? folderOf(to) : `${folderOf(to)}/to`);

export function treeOf(scenario: Scenario): TreeSpec {
  const { source, target }: Tree = TREES[scenario.tree];
  const canHoldTwins = !['windows', 'macos'].includes(scenario.host) || scenario.from === 'guest';
  const held = Object.fromEntries(Object.entries(source).filter(([path]) => canHoldTwins || path !== 'top/twin'));
  return {
    ...placedIn(sourceFolder(scenario), { ...held, bystander: { text: 'beside the source' } }),
    ...placedIn(targetFolder(scenario), { ...target, neighbour: { text: 'beside the target' } }),
  };
}

const job = (request: JobRequest, wish: Task['wish']): Task => ({
  wish,
  start: (gangway) => gangway.run(request),
  isRepeatable: request.kind !== 'undo',
});

const sourcesOf = ({ items }: Setting) => items.map(({ source }) => source);
const locationsOf = (setting: Setting) => sourcesOf(setting).map((path) => setting.world.location(setting.from, path));

const transfer =
  (kind: 'copy' | 'move') =>
  ({ world, items, from, to, policy }: Setting): Task => {
    const located = items.map(({ source, target }) => ({
      source: world.location(from, source),
      target: world.location(to, target),
    }));
    return job({ kind, items: located, onConflict: policy }, (before) =>
      wishOfTransfer(world, before, kind, items, policy),
    );
  };

function remove(setting: Setting): Task {
  const sources = sourcesOf(setting);
  return job({ kind: 'delete', sources: locationsOf(setting) }, (before) =>
    wishFor({ tree: without(before, sources), territory: sources, vacates: sources, deletes: sources }),
  );
}

const rename = ({ world, from, items: [{ source: top }] }: Setting): Task =>
  job(renamingIn(world.location(from, top)), (before) => wishOfRenaming(before, top));

function trash(setting: Setting): Task {
  const sources = sourcesOf(setting);
  return job({ kind: 'trash', sources: locationsOf(setting) }, (before) => {
    const trashed = sources.flatMap((top) => subtree(before, top)).map(([path, entry]) => [`trashed/${path}`, entry]);
    const tree = new Map([...without(before, sources), ...trashed] as [string, never][]);
    return wishFor({ tree, territory: [...sources, 'trashed'], vacates: sources });
  });
}

async function purge(setting: Setting): Promise<Task> {
  const { world, gangway } = setting;
  const sources = (await trash(setting).start(gangway)).job!.results;
  const stored = sources.map(world.pathOf);
  return job({ kind: 'purge', sources }, (before) => {
    const tree = without(asShown(world, before), ['trashed']);
    return wishFor({ tree, territory: [...stored, 'trashed'], vacates: stored, deletes: stored });
  });
}

/** What the tree has for a destination has taken the old place meanwhile. */
async function restore(setting: Setting): Promise<Task> {
  const { world, gangway, policy } = setting;
  const sources = (await trash(setting).start(gangway)).job!.results;
  const newcomers = placedIn(sourceFolder(setting), (TREES[setting.tree] as Tree).target);
  for (const [path, spec] of Object.entries(newcomers))
    world.put(path, 'text' in spec ? { ...spec, text: spec.text.toUpperCase() } : spec);
  const items = sources.map(world.pathOf).map((source) => ({
    source,
    target: `${sourceFolder(setting)}/${basename(source)}`,
  }));
  return job({ kind: 'restore', sources, onConflict: policy }, (before) => {
    const wish = wishOfTransfer(world, before, 'move', items, policy);
    return { ...wish, tree: wish.tree && asShown(world, wish.tree), territory: [...wish.territory, 'trashed'] };
  });
}

/** `meanwhile` is what the user does between the job and its undo, after which only safety can be asked for. */
const undo =
  (first: (setting: Setting) => Task, meanwhile?: (setting: Setting) => void) =>
  async (setting: Setting): Promise<Task> => {
    const tree = setting.world.snapshot();
    const task = first(setting);
    const { territory, readOnly, tree: result } = task.wish(tree);
    const jobId = (await task.start(setting.gangway)).job!.id;
    meanwhile?.(setting);
    const vacates = [...(result?.keys() ?? [])].filter((path) => !tree.has(path) && territory.includes(path));
    const wish = meanwhile ? wishFor({ territory, readOnly }) : wishFor({ tree, territory, readOnly, vacates });
    return job({ kind: 'undo', jobId }, () => wish);
  };

const redo =
  (first: (setting: Setting) => Task) =>
  async (setting: Setting): Promise<Task> => {
    const undone = await (await undo(first)(setting)).start(setting.gangway);
    const start = (gangway: Gangway) => gangway.outcomeOf(gangway.queue.redo(undone.job!.id));
    return { wish: (before) => first(setting).wish(asShown(setting.world, before)), start, isRepeatable: false };
  };

function linkOriginalsToCopies({ world, items }: Setting): void {
  for (const { source, target } of items) {
    fs.rmSync(world.real(source), { recursive: true });
    world.put(source, { link: diskOf(source) === diskOf(target) ? `../to/top` : `$ROOT/${target}` });
  }
}

const TYPED = 'what the user typed';

/** `opened` and `written` differ where the user opens a link. With no file there, it is Save As. */
const save =
  (opened: string, written = opened) =>
  async (setting: Setting): Promise<Task> => {
    const { world, gangway, from } = setting;
    const path = `${sourceFolder(setting)}/${written}`;
    const place = (name: string) => world.location(from, `${sourceFolder(setting)}/${name}`);
    const isNew = !world.lstat(path);
    const { format, fingerprint } = await openText(await gangway.resolve(place(isNew ? 'bystander' : opened)));
    return {
      isRepeatable: true,
      wish: (before) => {
        const saved = { ...before.get(isNew ? `${sourceFolder(setting)}/bystander` : path)!, content: TYPED };
        const replaces = new Map([[path, 'as-opened' as const]]);
        const tree = new Map(before).set(path, saved);
        return wishFor({ tree, territory: [path], replaces, typed: [TYPED], followsLinks: true });
      },
      start: async ({ resolve, saves }) => {
        const expected = isNew ? undefined : fingerprint;
        const { kind } = await saveText(await resolve(place(opened)), { text: TYPED, format }, expected, saves).catch(
          (error) => ({ kind: String(error) }),
        );
        return { isDone: kind === 'saved', hasSkipped: false, failures: kind === 'saved' ? [] : [kind] };
      },
    };
  };

/** A job whose target turns out to be its own source. It has to be refused, with nothing changed. */
const trap =
  (kind: 'copy' | 'move', lay: (setting: Setting) => Item) =>
  (setting: Setting): Task => {
    const item = lay(setting);
    const territory = [item.source, item.target];
    const task = transfer(kind)({ ...setting, items: [item] });
    // An intruder may put a file in the link's place, which is then free to replace the target.
    const replaces = new Map(setting.world.lstat(item.source)!.isSymbolicLink() ? [[item.target, 'any' as const]] : []);
    return { ...task, wish: (tree) => wishFor({ tree, territory, replaces, isRefused: true }) };
  };

function ontoItself({ world }: Setting): Item {
  world.put('share/to/both/only', { text: 'the only copy' });
  return { source: 'share/to/both', target: 'share/to/both' };
}

function overItsHolder({ world }: Setting): Item {
  world.put('share/to/p/p/same', { text: 'the outer file' });
  world.put('share/to/p/p/p/same', { text: 'the inner file' });
  return { source: 'share/to/p/p', target: 'share/to/p' };
}

function linkOntoItsTarget(setting: Setting): Item {
  const [source, target] = [`${sourceFolder(setting)}/config`, `${targetFolder(setting)}/config`];
  setting.world.put(target, { text: 'the only copy' });
  setting.world.put(source, { link: setting.to === 'guest' ? `$ROOT/${target}` : 'config' });
  return { source, target };
}

/** Each does, undisturbed, whatever has to come first, and gives the task to meddle with. */
const KINDS: Record<string, (setting: Setting) => Task | Promise<Task>> = {
  copy: transfer('copy'),
  move: transfer('move'),
  delete: remove,
  trash,
  purge,
  restore,
  rename,
  'undo-rename': undo(rename),
  'redo-rename': redo(rename),
  'undo-copy': undo(transfer('copy')),
  'undo-move': undo(transfer('move')),
  'undo-trash': undo(trash),
  'redo-copy': redo(transfer('copy')),
  'redo-move': redo(transfer('move')),
  'redo-trash': redo(trash),
  'undo-copy-of-linked': undo(transfer('copy'), linkOriginalsToCopies),
  save: save('top/run.sh'),
  'save-through-link': async (setting) => {
    setting.world.put(`${sourceFolder(setting)}/shortcut`, { link: 'top/run.sh' });
    return save('shortcut', 'top/run.sh')(setting);
  },
  'save-as': save('top/new.txt'),
  sync: sync('both'),
  mirror: sync('to-right'),
  'undo-sync': undoSync,
  'move-onto-itself': trap('move', ontoItself),
  'move-over-holder': trap('move', overItsHolder),
  'copy-link-onto-target': trap('copy', linkOntoItsTarget),
};

/** For `resume-move` the meddling is with the second half of a move, whose first half ended in a kill. */
export function sequelOf({ kind }: Scenario) {
  const [, sequel, first] = /^(resume|retry)-(.*)/.exec(kind) ?? [];
  return sequel ? { sequel: sequel as 'resume' | 'retry', first } : undefined;
}

export async function prepare(scenario: Scenario, world: World, gangway: Gangway): Promise<Task> {
  const items = TREES[scenario.tree].items.map((name) => ({
    source: `${sourceFolder(scenario)}/${name}`,
    target: `${targetFolder(scenario)}/${name}`,
  }));
  return KINDS[sequelOf(scenario)?.first ?? scenario.kind]({ ...scenario, world, gangway, items });
}
