import disk from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { STATUS } from '../../../electron/shfl/status';
import type { DirEntry } from '../../../electron/vboxsf/types';
import type { FolderEvent } from '../../../electron/vboxsf/watch/differences';
import { digestOf, untilChanged } from '../../../electron/vboxsf/watch/until-changed';
import { mountShare, withFile, writeText, type MountSetup } from '../../support/engine';
import { writeTree } from '../../support/host';
import { HOST_KINDS, makeBrokenName } from '../../support/host-kinds';
import { writeOnHost } from '../../support/host-writer';

const { O_WRONLY } = disk.constants;

/** A watch on the folder `d`, for a listener whose own changes are those made through `fs`. */
async function watching(setup: MountSetup = {}) {
  const engine = await mountShare({ ...setup, tree: { d: null, ...setup.tree } });
  const { mount, fs, clock } = engine;
  const { ino } = await fs.stat('/d');
  const list = async () => {
    const entries: DirEntry[] = [];
    for await (const batch of fs.list('/d')) entries.push(...batch.entries);
    return entries;
  };
  const events: FolderEvent[] = [];
  const watch = mount.watchFolder(ino, async (found) => void events.push(...found));
  watch.watchAll({ kind: 'seen', entries: await list(), changedSince: [] });
  mount.onChange((change) => {
    const place = change.kind === 'name' ? change : mount.recall(change.ino)?.place;
    if (place?.parentIno !== ino) return;
    if (change.origin === fs) watch.noteOwnChange(place.name, change.kind);
    else if (change.kind === 'data') watch.noteOtherEdit(place.name);
  });
  let looks = 0;
  const counter = { names: undefined, begin: () => ({ take() {}, end: () => (looks++, false) }) };
  const stops = [watch, counter].map((follower) => mount.poller.follow(ino, follower));

  /** The events up to the end of a look that begins after now. */
  async function told(): Promise<string[]> {
    for (const enough = looks + 2; looks < enough; await setImmediate())
      if (engine.host.statistics().openHandles === mount.statistics().openFiles || setup.windows) clock.advance(20);
    return events.splice(0).map(({ kind, name }) => `${kind} ${name}`);
  }
  return { ...engine, watch, list, told, events, stop: () => stops.forEach((stop) => stop()) };
}

test('a host that is away, or a folder that it cannot list, is never taken for empty', async () => {
  const { host, spec, told, onDisk, directory } = await watching({ tree: { 'd/a': '', 'd/b': '' } });
  for (const [call, status] of [
    ['LIST', STATUS.ACCESS_DENIED],
    ['CREATE', STATUS.PATH_NOT_FOUND],
  ] as const) {
    host.failCall({ name: call, times: Infinity }, status);
    expect(await told()).toEqual([]);
    host.clearCallFaults();
  }
  host.removeShare('share');
  expect(await told()).toEqual([]);
  host.addShare(spec);
  disk.rmSync(onDisk('d/a'));
  expect(await told()).toEqual(['removed a']);

  disk.renameSync(directory, `${directory}-unplugged`);
  const whileUnplugged = await told();
  disk.renameSync(`${directory}-unplugged`, directory);
  expect([whileUnplugged, await told()]).toEqual([[], []]);
  disk.rmSync(onDisk('d'), { recursive: true });
  expect(await told()).toEqual(['removed b']);
});

test('what Windows cannot list past a broken name is not taken for removed', async () => {
  const { told, onDisk, host, list } = await watching({ windows: true, tree: { 'd/a': '', 'd/z': '' } });
  makeBrokenName(onDisk('d/m'));
  // No filter gets past it either.
  host.failCall(
    { name: 'LIST', when: ({ parameters }) => (parameters[4].value as Buffer).length > 0, times: Infinity },
    STATUS.INVALID_PARAMETER,
  );
  expect((await list()).map(({ name }) => name)).toEqual(['a']);
  expect(await told()).toEqual([]);
});

test('a file that a Windows program keeps writing is told at each write, though its listing stands still', async () => {
  const { host, told, directory } = await watching({ windows: true });
  writeTree(directory, { 'd/log': 'first' });
  expect(await told()).toEqual(['created log']);
  const log = await writeOnHost(host, '/d/log', 'second');
  expect(await told()).toEqual(['modified log']);
  await log.close();
  expect(await told()).toEqual([]);
});

test('where times are coarse, an edit is told once more when a second one can no longer hide behind it', async () => {
  const { mount, clock, watch, events, stop } = await watching();
  stop();
  const root = mount.recall(1)!.stat;
  const stat = { ...root, ino: 99, type: 'file', mtimeNs: 2_000_000_000n, ctimeNs: 2_000_000_000n } as const;
  const kinds = [];
  for (const afterMs of [0, 1000, 1500, 5000]) {
    await setImmediate(clock.advance(afterMs));
    const look = watch.begin()!;
    look.take([{ name: 'f', stat }]);
    look.end({ kind: 'whole' });
    kinds.push(events.splice(0).map(({ kind }) => kind));
  }
  expect(kinds).toEqual([['created'], [], ['modified'], []]);
});

describe.each(['Linux', 'Windows'] as const)('on a %s host', (kind) => {
  test("a guest's write is not told, however late it is stamped, and the host's next edit is", async () => {
    const { fs, told, onDisk, watch } = await watching({ ...HOST_KINDS[kind], tree: { 'd/f': 'aaa' } });
    await withFile(fs, '/d/f', O_WRONLY, async (file) => {
      await file.write(Buffer.from('bbb'), 0);
      expect(await told()).toEqual([]);
      await file.flush();
      expect(await told()).toEqual([]);
      // As a network drive does at the close.
      disk.utimesSync(onDisk('d/f'), 1, 1000.5);
    });
    watch.noteOwnClose('f');
    expect(await told()).toEqual([]);
    disk.writeFileSync(onDisk('d/f'), 'ccc');
    expect(await told()).toEqual(['modified f']);
  });

  test("a guest's write does not hide an edit on the host that has yet to be told", async () => {
    const { fs, told, onDisk } = await watching({ ...HOST_KINDS[kind], tree: { 'd/f': 'aaa' } });
    await told();
    disk.appendFileSync(onDisk('d/f'), 'theirs');
    await withFile(fs, '/d/f', O_WRONLY, (file) => file.write(Buffer.from('b'), 0));
    expect([await told(), await told()]).toEqual([['modified f'], []]);
  });

  test('whatever both sides do, and however the answers are shuffled, the listener ends up with the truth', async () => {
    const name = fc.constantFrom('a', 'b', 'c');
    const step = fc.tuple(fc.constantFrom('write', 'remove', 'rename', 'mkdir'), name, name);
    const rounds = fc.array(fc.tuple(fc.boolean(), fc.array(step, { maxLength: 4 })), { minLength: 4, maxLength: 8 });
    const { fs, onDisk, told, events, list } = await watching({ ...HOST_KINDS[kind], shuffleSeed: 1 });
    const sizeOf = ({ stat }: DirEntry) => (stat.type === 'file' ? stat.sizeBytes : stat.type);
    let text = '';
    const believed = new Map<string, number | string>();
    const truth = async () => new Map((await list()).map((entry) => [entry.name, sizeOf(entry)] as const));
    const inGuest = {
      write: (one: string) => writeText(fs, `/d/${one}`, (text += 'x')),
      remove: (one: string) => fs.unlink(`/d/${one}`).catch(() => fs.rmdir(`/d/${one}`)),
      rename: (one: string, other: string) => fs.rename(`/d/${one}`, `/d/${other}`),
      mkdir: (one: string) => fs.mkdir(`/d/${one}`),
    };
    const onHost = {
      write: async (one: string) => disk.writeFileSync(onDisk(`d/${one}`), (text += 'x')),
      remove: async (one: string) => disk.rmSync(onDisk(`d/${one}`), { recursive: true }),
      rename: async (one: string, other: string) => disk.renameSync(onDisk(`d/${one}`), onDisk(`d/${other}`)),
      mkdir: async (one: string) => disk.mkdirSync(onDisk(`d/${one}`)),
    };
    const property = fc.asyncProperty(rounds, async (all) => {
      for (const [isGuest, steps] of all) {
        const work = async () => {
          for (const [act, ...names] of steps) await (isGuest ? inGuest : onHost)[act](...names).catch(() => undefined);
        };
        const seen: FolderEvent[] = [];
        events.push = (...found) => seen.push(...found);
        // Looks go on during the work.
        await Promise.all([work().then(told), told()]);
        if (isGuest) expect(seen).toEqual([]);
        if (isGuest) believed.clear();
        for (const [one, size] of isGuest ? await truth() : []) believed.set(one, size);
        for (const event of seen) {
          expect(believed.has(event.name)).toBe(
            event.kind === 'moved-in' ? !!event.replaced : event.kind !== 'created',
          );
          if (event.kind === 'moved-in' && event.from) expect(believed.delete(event.from.name)).toBe(true);
          if (event.kind === 'removed') believed.delete(event.name);
          else believed.set(event.name, sizeOf(event));
        }
        expect(believed).toEqual(await truth());
      }
    });
    await fc.assert(property, { numRuns: 15, endOnFailure: true });
  });
});

test('a look at a small folder takes three calls, two followers share them, and with none there are no calls', async () => {
  const { host, clock, told, stop } = await watching({ tree: { 'd/f': '' } });
  await told();
  host.resetStatistics();
  await told();
  expect(host.statistics().calls).toEqual({ CREATE: 2, LIST: 2, CLOSE: 2 });
  stop();
  host.resetStatistics();
  for (let tick = 0; tick < 100; tick++) await setImmediate(clock.advance(100));
  expect(host.statistics().calls).toEqual({});
});

test('a watch that began with no listing tells what is newer than it, but not what the guest has done since', async () => {
  const {
    mount,
    fs,
    onDisk,
    told,
    events,
    stop,
    watch: first,
  } = await watching({ tree: { 'd/ours': '', 'd/theirs': '' } });
  await told();
  const watch = mount.watchFolder(first.ino, async (found) => void events.push(...found));
  watch.watchAll({ kind: 'by-time', sinceNs: 0n });
  await fs.unlink('/d/ours');
  watch.noteOwnChange('ours', 'name');
  stop();
  disk.rmSync(onDisk('d/theirs'));
  disk.writeFileSync(onDisk('d/new'), 'new');
  mount.poller.follow(first.ino, watch);
  await expect.poll(() => events.map(({ kind, name }) => `${kind} ${name}`)).toEqual(['removed theirs', 'created new']);
});

test('a file that is made between the opening of a folder and its first listing counts as new', async () => {
  const { mount, onDisk, list, events, stop, watch: first, told } = await watching();
  disk.utimesSync(onDisk('d'), 1, 1);
  await told();
  stop();
  const watch = mount.watchFolder(first.ino, async (found) => void events.push(...found));
  watch.watchAll({ kind: 'by-time', sinceNs: 10n ** 18n });
  disk.writeFileSync(onDisk('d/new'), '');
  for (const entries of [async () => [{ name: 'new', stat: (await mount.fs.ask('/d/new'))! }], list]) {
    const look = watch.begin()!;
    look.take(await entries());
    look.end({ kind: 'whole' });
    await setImmediate();
  }
  expect(events[0]).toMatchObject({ kind: 'created', name: 'new' });
});

test('a watch that is narrowed during a look takes no other entry for new', async () => {
  const { watch, list, events, stop } = await watching({ tree: { 'd/a': '', 'd/b': '' } });
  stop();
  const [look, entries] = [watch.begin()!, await list()];
  look.take(entries);
  watch.watchOnly(new Map([[entries[0].name, entries[0].stat.ino]]));
  look.end({ kind: 'whole' });
  expect(events).toEqual([]);
});

test("a pane's wait ends when its share is closed", async () => {
  const { mount, list, told } = await watching();
  const wait = untilChanged(
    mount,
    '/d',
    { entryCount: 0, digest: digestOf(await list()) },
    new AbortController().signal,
  );
  await told();
  await mount.unmount();
  expect(await told()).toEqual([]);
  await wait;
});

test("a pane's wait ends at an edit in place, which leaves the folder's time alone, and not before", async () => {
  const { mount, list, told, onDisk } = await watching({ tree: { 'd/f': 'aaa' } });
  let hasEnded = false;
  const seen = { entryCount: 1, digest: digestOf(await list()) };
  void untilChanged(mount, '/d', seen, new AbortController().signal).then(() => (hasEnded = true));
  await told();
  await told();
  expect(hasEnded).toBe(false);
  disk.writeFileSync(onDisk('d/f'), 'bbb');
  disk.utimesSync(onDisk('d/f'), 1, 1000.5);
  await told();
  expect(hasEnded).toBe(true);
});

test('in a new folder all is told as made, and a name that a listener saw there as removed', async () => {
  const { watch, list, told, onDisk } = await watching({ tree: { 'd/stays': '', 'd/passing': 'temporary' } });
  watch.watchAll({ kind: 'new', entries: await list(), changedSince: [] });
  disk.rmSync(onDisk('d/passing'));
  expect(await told()).toEqual(['removed passing', 'created stays']);
  expect(await told()).toEqual([]);
});
