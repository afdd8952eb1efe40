import { expect, test } from 'vitest';
import { Checklist } from '../../../electron/ipc/checklist/checklist';
import type { Choice, Filter, Rules } from '../../../electron/ipc/contract/compare';
import { readTree, writeTree, type Tree } from '../../support/host-folders';
import { startJobs } from '../../support/jobs';

const ALL: Filter = { kinds: [], text: '' };
const TO_RIGHT: Rules = { direction: 'to-right', deletesExtras: false };
const MIRROR: Rules = { direction: 'to-right', deletesExtras: true };
const hasTrash = () => Promise.resolve(false);

/** The share is on the left, and the guest on the right. */
async function start(tree: Tree, guest: Tree) {
  const jobs = await startJobs({ tree, guest });
  const request = { left: jobs.at('share:/'), right: jobs.at('.') };
  async function compare(rules = TO_RIGHT, earlier?: Checklist) {
    const comparison = await jobs.queue.compare({ ...request, direction: rules.direction }, {});
    return new Checklist(request, comparison, rules, ALL, earlier);
  }
  async function run(list: Checklist): Promise<Tree> {
    await list.review(hasTrash);
    await jobs.ok(list.takeRequest());
    return readTree(jobs.folders.guest);
  }
  return { folders: jobs.folders, compare, run };
}

const rowsOf = (list: Checklist) => list.rows(0, 100).map(({ name, action }) => `${name} ${action}`);

function choose(list: Checklist, choice: Choice, name?: string): void {
  const start = list.rows(0, 100).findIndex((row) => row.name === name);
  list.choose([name ? { start, end: start + 1 } : { start: 0, end: 100 }], choice);
}

test('an arrow that is turned removes only if extras are to be removed', async () => {
  const list = await (await start({ a: 'a' }, { b: 'b' })).compare();
  choose(list, 'to-left');
  expect(rowsOf(list)).toEqual(['a skip', 'b copy-to-left']);
  list.setRules(MIRROR);
  choose(list, 'to-left');
  expect(rowsOf(list)).toEqual(['a remove-left', 'b copy-to-left']);
});

test('ticking everything copies nothing against the direction, but ticking one entry may', async () => {
  const list = await (await start({ a: 'a' }, { b: 'b' })).compare();
  choose(list, 'clear');
  choose(list, 'tick');
  expect(rowsOf(list)).toEqual(['a copy-to-right', 'b skip']);
  choose(list, 'tick', 'b');
  expect(rowsOf(list)).toEqual(['a copy-to-right', 'b copy-to-left']);
});

test('a filter opens the folders above what it finds, and keeps the rest from choices and from the run', async () => {
  const { compare, run } = await start({ 'new/in/é.log': 'l', 'new/b': 'b' }, { 'old/e.log': 'l', 'old/b': 'b' });
  const list = await compare();
  expect(list.rows(0, 1)).toMatchObject([{ name: 'new', innerCount: 3, left: { sizeBytes: 2 }, right: undefined }]);
  list.setFilter({ kinds: [], text: 'E.l*' });
  choose(list, 'remove', 'old');
  const copied = ['new', 'in', 'é.log'].map((name) => `${name} copy-to-right`);
  expect(rowsOf(list)).toEqual([...copied, 'old skip', 'e.log remove-right']);
  expect(list.setFilter(ALL).totals['remove-right'].count).toBe(1);
  list.setFilter({ kinds: [], text: '.log' });
  expect(await run(list)).toEqual({ 'new/in/é.log': 'l', 'old/b': 'b' });
});

test('choices outlast a new comparison, except that an entry which has changed is cleared', async () => {
  const { compare, folders } = await start({ a: 'left', b: 'left', 'c/1': '' }, { a: 'r', b: 'r' });
  const first = await compare();
  choose(first, 'to-left');
  writeTree(folders.share, { b: 'edited', 'c/2': '', d: '' });
  const second = await compare(TO_RIGHT, first);
  expect(rowsOf(second)).toEqual(['a copy-to-left', 'b skip', 'c skip', 'd copy-to-right']);
  second.setRules(MIRROR);
  expect(rowsOf(second)).toContain('b skip');
  second.setRules({ ...MIRROR, direction: 'to-left' });
  expect(rowsOf(second)).toContain('b copy-to-left');
});

test('only the plan that was reviewed runs, and only once', async () => {
  const list = await (await start({ a: 'a' }, { b: 'b' })).compare();
  const outdated = expect.objectContaining({ code: 'ESTALE' });
  expect(() => list.takeRequest()).toThrow(outdated);
  await list.review(hasTrash);
  choose(list, 'remove', 'b');
  expect(() => list.takeRequest()).toThrow(outdated);
  await list.review(hasTrash);
  expect(list.takeRequest().plan?.actions).toEqual(['copy-to-right', 'remove-right']);
  expect(() => list.takeRequest()).toThrow(outdated);
});

test('the review names a side without a trash only if it would lose something', async () => {
  const list = await (await start({ a: 'a' }, { b: 'b' })).compare();
  const review = () => list.review(() => Promise.resolve(true));
  expect(await review()).toMatchObject({ changedSides: ['right'], withoutTrash: [] });
  list.setRules(MIRROR);
  expect(await review()).toMatchObject({ changedSides: ['right'], withoutTrash: ['right'] });
});

test('names are in the order of the panes, and a folder keeps what is in it', async () => {
  const tree = { 'B/y': '', 'B/Z': '', 'b/x': '', 'b.txt': '', a10: '', a9: '', C: '' };
  const list = await (await start(tree, {})).compare();
  list.setOpen(2, true);
  expect(list.rows(0, 100).map(({ name }) => name)).toEqual(['a9', 'a10', 'B', 'y', 'Z', 'b', 'b.txt', 'C']);
});
