// Carrying out a plan, folder by folder. Each entry that is done is noted in the agreed state; one that fails keeps the
// agreement that it had, so the next run meets it again.
import { hasCode } from '../../base/errors';
import { isUnchanged, withoutCtime } from '../../base/identity';
import { locationOfSlot, type Folder } from '../../volumes/folder';
import { formatLocation, joinPath, parentPath } from '../../volumes/location';
import type { AgreedFolder } from '../compare/agreed/agreed-folder';
import { stampOf } from '../compare/agreed/stamp';
import { onBoth, opposite, SIDES, type Both, type Difference, type Found, type Side } from '../compare/types';
import type { Branch, Node } from '../compare/comparison';
import { handles } from '../work/budget';
import { holdTheSame } from '../work/duplicates';
import { refusal } from '../work/failures';
import { FILES_AT_ONCE } from '../work/job';
import { Lanes } from '../work/lanes';
import { afterRename, agree, copyAcross, excuseOwnTouch } from './copy-across';
import { warnOfReplacedEdit } from './losses';
import { isRemoval, targetOf } from './plan';
import { removeEntry } from './removal';
import { freeConflictName, rename, sideThatGivesWay } from './renames';
import type { Action } from './types';
import { changedSincePlan, slotOf, type Site, type Work } from './work';

const foundOn = (node: Node, side: Side): Found => node[side] as Found;

const forget = (site: Site, { left, right }: Node) => site.agreements.take(left?.name, right?.name);

/** The node, and all that lies in it. */
function noteRemoval(work: Work, node: Node, side: Side): void {
  const { tally } = work.transfer.job;
  for (const child of node.inner?.nodes ?? []) noteRemoval(work, child, side);
  if (node[opposite(side)]) return;
  const difference = node.difference as Difference;
  work.note(difference, `remove-${side}`);
  tally.doneEntries++;
}

/** Enters the node's folder on each side that has it. */
async function goInto(work: Work, site: Site, node: Node): Promise<void> {
  const folders: Both<Folder | undefined> = { left: undefined, right: undefined };
  if (!node.inner?.nodes.some((child) => work.actions.has(child))) return;
  try {
    for (const side of SIDES) {
      const found = node[side];
      if (found?.info.type === 'directory') folders[side] = await site.folders[side]?.enter(found.name, found.info);
    }
    await applyBranch(work, node.inner, folders);
  } finally {
    for (const side of SIDES) await folders[side]?.close();
  }
}

async function takeAway(work: Work, site: Site, node: Node, side: Side): Promise<void> {
  const { name, info } = foundOn(node, side);
  const slot = slotOf(site, side, name);
  try {
    await removeEntry(work, slot, side, node);
  } catch (error) {
    if (!node.inner && !hasCode(error, 'ESTALE')) await excuseOwnTouch(site, side, slot, info);
    throw error;
  }
  forget(site, node);
  noteRemoval(work, node, side);
}

async function remove(work: Work, site: Site, node: Node, side: Side): Promise<void> {
  const slot = slotOf(site, side, foundOn(node, side).name);
  // It may have been away only for a moment, as while an editor saves it.
  if (await site.folders[opposite(side)]?.look(slot.name)) throw changedSincePlan('remove', slot);
  await takeAway(work, site, node, side);
}

/** Copies an entry to a name that is free. */
function create(work: Work, site: Site, node: Node, to: Side): Promise<boolean> {
  const { inner } = node;
  const source = foundOn(node, opposite(to));
  if (!inner) return copyAcross(work, site, { to, source });
  return copyAcross(work, site, { to, source }, async ({ from, into }) => {
    const folders = onBoth((side) => (side === to ? into : from));
    const stamps = onBoth((side) => stampOf(source.name, folders[side].info, site.folders[side]));
    forget(site, node);
    site.agreements.set({ ...stamps, isUnsure: false, folder: inner.agreed });
    site.given[to] = source.name;
    await applyBranch(work, inner, folders);
    return true;
  });
}

/** Gives one side the other's spelling. It comes last, since all else goes by the names that the plan saw. */
async function takeOverSpelling(work: Work, site: Site, node: Node, side: Side, agreed?: AgreedFolder): Promise<void> {
  const [{ name, info }, source] = [foundOn(node, side), foundOn(node, opposite(side))];
  const slot = slotOf(site, side, name);
  const found = await slot.folder.look(name);
  const isOnlyChange = node.difference?.kind === 'respelt';
  const agreement = forget(site, node);
  if (agreement) site.agreements.set(agreement);
  const expected = isOnlyChange ? info : agreement?.[side];
  if (!found || !expected || !isUnchanged(expected, found)) throw changedSincePlan('rename', slot);
  await rename(work, site, { side, name, version: found, to: source.name, isRespelling: true });
  const renamed = await afterRename({ ...slot, name: source.name }, withoutCtime(found));
  forget(site, node);
  const other = isOnlyChange
    ? stampOf(source.name, source.info, site.folders[opposite(side)])
    : agreement?.[opposite(side)];
  if (!other) return;
  const stamps = onBoth((one) => (one === side ? stampOf(source.name, renamed, slot.folder) : other));
  site.agreements.set({ ...stamps, isUnsure: agreement?.isUnsure ?? false, folder: agreed });
}

async function copy(work: Work, site: Site, node: Node, to: Side): Promise<boolean> {
  const { job } = work.transfer;
  const [source, old] = [foundOn(node, opposite(to)), node[to]];
  if (node.difference?.kind === 'respelt') {
    await goInto(work, site, node);
    await takeOverSpelling(work, site, node, to, node.inner?.agreed);
    job.tally.doneEntries++;
    return true;
  }
  if (!old) return create(work, site, node, to);
  if (node.inner) {
    // No rename puts a folder in the place of a file, or a file in that of a folder.
    const doomed = old.info.type === 'directory' ? node : { ...node, inner: undefined };
    const slot = slotOf(site, to, old.name);
    if (!(await slotOf(site, opposite(to), source.name).folder.look(source.name)))
      throw changedSincePlan('replace', slot);
    await takeAway(work, site, doomed, to);
    await warnOfReplacedEdit(work, node, to, slot);
    return create(work, site, doomed === node ? { ...node, inner: undefined } : node, to);
  }
  if (!(await copyAcross(work, site, { to, source, old }))) return false;
  await warnOfReplacedEdit(work, node, to, slotOf(site, to, old.name));
  if (source.isRespelt && source.name !== old.name) await takeOverSpelling(work, site, node, to);
  return true;
}

/** Whether the two have come to hold the same after all, which is then noted. */
async function areAlike(work: Work, site: Site, node: Node): Promise<boolean> {
  const sightings = onBoth((side) => {
    const { name, info } = foundOn(node, side);
    return { ...slotOf(site, side, name), seen: info };
  });
  if (node.inner || !(await holdTheSame(work.transfer.job, sightings.left, sightings.right))) return false;
  agree(
    work,
    site,
    onBoth((side) => ({ name: sightings[side].name, version: sightings[side].seen })),
  );
  return true;
}

async function keepBoth(work: Work, site: Site, node: Node): Promise<boolean> {
  const { job } = work.transfer;
  if (await areAlike(work, site, node)) return false;
  const side = sideThatGivesWay(onBoth((one) => foundOn(node, one)));
  const { name, info } = foundOn(node, side);
  const keptName = await freeConflictName(site, name);
  await rename(work, site, { side, name, version: info, to: keptName, isRespelling: false });

  const { path } = node.difference as Difference;
  work.outcome.conflicts.push({ path, keptAs: joinPath(parentPath(path), keptName), keptFrom: side });
  const kept = formatLocation(locationOfSlot(slotOf(site, side, keptName)));
  const cause = `Both sides have changed it. This version is kept as ${kept}.`;
  const at = locationOfSlot(slotOf(site, side, name));
  job.tally.warn(refusal('EEXIST', 'settle the conflict over', at, cause, 'Merge the two, and delete one.'));

  job.tally.totalEntries++;
  const hasWinner = await create(work, site, node, side);
  return (await copyAcross(work, site, { to: opposite(side), source: { name: keptName, info } })) && hasWinner;
}

async function applyNode(work: Work, site: Site, node: Node, action: Action): Promise<void> {
  const { job } = work.transfer;
  const side = targetOf(action) ?? (node.left ? 'left' : 'right');
  const slot = slotOf(site, side, (node[side] ?? foundOn(node, opposite(side))).name);
  await job.recordingFailure(slot, async () => {
    if (action === 'skip') await goInto(work, site, node);
    else if (isRemoval(action)) await remove(work, site, node, side);
    else if (await (action === 'keep-both' ? keepBoth(work, site, node) : copy(work, site, node, side)))
      work.note(node.difference as Difference, action);
    return true;
  });
}

export async function applyBranch(work: Work, branch: Branch, folders: Both<Folder | undefined>): Promise<void> {
  const { actions, transfer, mustFlush } = work;
  const { job, journal } = transfer;
  const steps = onBoth((side) => folders[side] && journal.steps.into(folders[side].location));
  const site: Site = { folders, steps, agreements: branch.agreed.read(), given: {} };
  const nodes = branch.nodes.filter((node) => actions.has(node));
  const actionOf = (node: Node) => actions.get(node) ?? 'skip';
  const apply = (node: Node) => applyNode(work, site, node, actionOf(node));
  const applyAll = async (some: Node[]): Promise<void> => {
    await new Lanes(FILES_AT_ONCE).each(
      some.filter(({ inner }) => !inner),
      apply,
    );
    await job.lanes.each(
      some.filter(({ inner }) => inner),
      apply,
    );
  };
  const flush = async (side: Side): Promise<void> => {
    const [folder, name] = [folders[side], site.given[side]];
    if (!mustFlush || !folder || name === undefined) return;
    const spareName = await journal.newTemporaryName();
    await handles.run(1, () => folder.flushName(name, spareName));
  };
  try {
    // Removals first: they free names, and without a trash also room.
    await applyAll(nodes.filter((node) => isRemoval(actionOf(node))));
    await applyAll(nodes.filter((node) => !isRemoval(actionOf(node))));
  } finally {
    for (const side of SIDES) await flush(side);
    if (nodes.some((node) => actionOf(node) !== 'skip')) branch.agreed.write(site.agreements);
  }
}
