// A small tree, entered and looked at, on each kind of volume.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { Folder } from '../../../electron/volumes/folder';
import { Descriptor } from '../../../electron/volumes/guest/descriptor';
import { LocalDirectory } from '../../../electron/volumes/guest/local-directory';
import { pooledCalls } from '../../../electron/volumes/guest/system-calls';
import { ShareVolume } from '../../../electron/volumes/share/share-volume';
import { mountShare, outcomeOf, type MountSetup } from '../../support/engine';
import { readTree, temporaryFolder, writeTree, type Tree } from '../../support/host';
import { age, editUnseen, replaceFile } from '../../support/meddle';

export const TEMPORARY = '.gw-0123456789-1';
export const TREE: Tree = { a: 'aaa', b: 'bbb', [TEMPORARY]: 'new', 'dir/x': 'x', empty: null, link: { link: 'a' } };

/** Enters `up/top`, and looks at all that it holds. */
async function enterTop(root: string, outer: Folder, tree = TREE) {
  const enter = async (from: Folder, name: string) => {
    const entered = await from.enter(name, (await from.look(name))!);
    onTestFinished(() => entered.close());
    return entered;
  };
  const onDisk = (name = '') => join(root, 'up/top', name);
  writeTree(onDisk(), tree);
  const names = fs.readdirSync(onDisk());
  age(...names.map(onDisk));
  const folder = await enter(await enter(outer, 'up'), 'top');
  const seen = Object.fromEntries(await Promise.all(names.map(async (name) => [name, await folder.look(name)])));
  /** The errno of work that must leave everything as it is. */
  const refusalOf = async (work: () => Promise<unknown>) => {
    const before = readTree(root);
    const outcome = await outcomeOf(work());
    expect(readTree(root)).toEqual(before);
    return outcome;
  };
  const slot = (name: string) => ({ folder, name });
  return { root, outer, folder, enter, seen, onDisk, refusalOf, slot, tree: () => readTree(onDisk()) };
}

export async function onShare(setup: MountSetup = {}, tree = TREE) {
  const mounted = await mountShare({ options: 'ttl=60000', ...setup });
  const volume = new ShareVolume(mounted.mount);
  return { ...mounted, volume, ...(await enterTop(mounted.directory, await volume.enter('/'), tree)) };
}

/** The traits are set here, so that it does not matter on what file system the tests run. */
export async function onGuest(traits: Partial<Descriptor> = { keepsIdentity: true }) {
  const root = temporaryFolder();
  const withTraits = (held: Descriptor) => {
    const enter = held.enter.bind(held);
    return Object.assign(held, traits, { enter: (name: string) => enter(name).then(withTraits) });
  };
  const outer = new Folder(new LocalDirectory(withTraits(await Descriptor.open(root, () => new Map()))));
  onTestFinished(() => outer.close());
  return enterTop(root, outer);
}

export const onForeignDisk = () => onGuest({ keepsIdentity: false, calls: pooledCalls });

export const CHANGES: [string, (path: string) => void][] = [
  ['appended to', (path) => (fs.appendFileSync(path, '+'), age(path))],
  ['edited with its size and time put back', (path) => editUnseen(path, 'NEW')],
  ['replaced by one of its size and time', (path) => replaceFile(path, 'NEW')],
  ['replaced by a link', (path) => (fs.rmSync(path), fs.symlinkSync('dir', path))],
  ['replaced by a folder', (path) => (fs.rmSync(path), fs.mkdirSync(path))],
];
