// Random work on several open files at once, with edits on the host and faults in between, against a plain model:
// a map from names to arrays of bytes.
import disk, { constants } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KiB } from '../../../electron/base/units';
import { STATUS } from '../../../electron/shfl/status';
import { mountShare, namesIn } from '../../support/engine';
import { HOST_KINDS } from '../../support/host-kinds';

const { O_APPEND, O_CREAT, O_RDWR, O_TRUNC } = constants;
const NAMES = ['a', 'b', 'c'];
const SLOTS = 4;
/** Each slot has a stripe of its own, so that writes made at once commute. Stripes straddle pages. */
const STRIPE_BYTES = 40 * KiB;
const TTL_MS = 200;

const name = fc.constantFrom(...NAMES);
const slot = fc.nat(SLOTS - 1);
const byte = fc.integer({ min: 1, max: 255 });
const position = fc.nat(SLOTS * STRIPE_BYTES);
const stroke = fc.record({
  start: fc.nat(STRIPE_BYTES - 1),
  length: fc.integer({ min: 1, max: STRIPE_BYTES }),
  byte,
  fsync: fc.boolean(),
});
const step = (weight, kind, fields = {}) => ({ weight, arbitrary: fc.record({ kind: fc.constant(kind), ...fields }) });

const steps = fc.array(
  fc.oneof(
    step(6, 'open', { slot, name, flags: fc.constantFrom(0, 0, 0, O_TRUNC, O_APPEND) }),
    step(8, 'writeAtOnce', { strokes: fc.array(stroke, { minLength: SLOTS, maxLength: SLOTS }) }),
    step(5, 'read', { slot, offset: position, length: position }),
    step(2, 'truncate', { slot, size: position }),
    step(2, 'fsync', { slot }),
    step(1, 'close', { slot }),
    step(1, 'unlink', { name }),
    step(2, 'rename', { from: name, to: name }),
    step(1, 'renameFolder'),
    step(2, 'look'),
    step(2, 'wait', { ms: fc.constantFrom(TTL_MS, 1000) }),
    step(3, 'editOnHost', { name, at: position, byte }),
    step(2, 'loseHandles', { how: fc.constantFrom('dropConnections', 'loseHandles') }),
    step(3, 'loseAnswer', {
      call: fc.constantFrom('WRITE', 'READ', 'RENAME', 'REMOVE', 'FLUSH', 'LIST', 'INFORMATION', 'SET_FILE_SIZE'),
    }),
    step(2, 'failWrites', { slot, stroke, status: fc.constantFrom(STATUS.DISK_FULL, STATUS.DEV_IO_ERROR) }),
  ),
  { minLength: 10, maxLength: 50, size: 'max' },
);

const opening = (slot) => ({ kind: 'open', slot, name: 'a', flags: 0 });
const writing = { kind: 'writeAtOnce', strokes: Array(SLOTS).fill({ start: 0, length: 1, byte: 1, fsync: true }) };
const FOUND_BEFORE = [
  // A file must not lose its name while its handle is lost or given up.
  [[opening(0), { kind: 'loseHandles', how: 'dropConnections' }, { kind: 'unlink', name: 'a' }, writing]],
  // Closing a lost handle must not close the new one that has its number.
  [[opening(0), opening(0), opening(1), { kind: 'loseHandles', how: 'loseHandles' }, writing, writing]],
];

function resize(object, size) {
  object.bytes = Buffer.concat([object.bytes], size);
}

class Run {
  folder = 'x';
  /** name → { bytes, unsynced }, where `unsynced` are the ranges written since the last fsync. */
  objects = new Map();
  /** slot → { file, object, appends } */
  slots = new Map();
  mtimeSeconds = 1000;

  constructor(readonly share) {}

  path = (name) => `/${this.folder}/${name}`;
  nameOf = (object) => [...this.objects].find(([, other]) => other === object)?.[0];

  expectOnDisk(object) {
    const name = this.nameOf(object);
    if (name)
      expect(disk.readFileSync(this.share.onDisk(this.path(name))).equals(object.bytes), `${name} on the host`).toBe(
        true,
      );
    object.unsynced = [];
  }

  /** A file without a name cannot be opened again, so it is closed before its handle could be lost. */
  async closeWhere(isAffected) {
    for (const [slot, { object }] of this.slots) if (isAffected(object)) await this.close({ slot });
  }

  async open({ slot, name, flags }) {
    await this.close({ slot });
    const file = await this.share.fs.open(this.path(name), O_RDWR | O_CREAT | flags);
    const object = this.objects.get(name) ?? { bytes: Buffer.alloc(0), unsynced: [] };
    if (flags & O_TRUNC) resize(object, 0);
    this.objects.set(name, object);
    this.slots.set(slot, { file, object, appends: flags === O_APPEND });
    expect(file.opened.sizeBytes).toBe(object.bytes.length);
  }

  write(slot, { start, length, byte }) {
    const { file, object, appends } = this.slots.get(slot);
    const data = Buffer.alloc(Math.min(length, STRIPE_BYTES - start), byte);
    const offset = appends ? object.bytes.length : slot * STRIPE_BYTES + start;
    resize(object, Math.max(object.bytes.length, offset + data.length));
    data.copy(object.bytes, offset);
    object.unsynced.push([offset, offset + data.length]);
    return file.write(data, offset);
  }

  async writeAtOnce({ strokes }) {
    const together = [...this.slots].filter(([, { appends }]) => !appends);
    await Promise.all(
      together.map(async ([slot, { file, object }]) => {
        const writing = this.write(slot, strokes[slot]);
        const [start, end] = object.unsynced.at(-1);
        await writing;
        await this.read({ slot, offset: start, length: end - start });
        if (!strokes[slot].fsync) return;
        await file.fsync();
        const name = this.nameOf(object);
        const stored = name && disk.readFileSync(this.share.onDisk(this.path(name))).subarray(start, end);
        if (stored) expect(stored.equals(object.bytes.subarray(start, end)), 'an acknowledged fsync').toBe(true);
      }),
    );
    for (const [slot, { appends }] of this.slots) if (appends) await this.write(slot, strokes[slot]);
  }

  async read({ slot, offset, length }) {
    const open = this.slots.get(slot);
    if (!open) return;
    const buffer = Buffer.alloc(length, '?');
    const count = await open.file.read(buffer, offset);
    const expected = open.object.bytes.subarray(offset, offset + length);
    expect([count, buffer.subarray(0, count).equals(expected)]).toEqual([expected.length, true]);
  }

  async truncate({ slot, size }) {
    const open = this.slots.get(slot);
    if (!open) return;
    expect((await open.file.truncate(size)).sizeBytes).toBe(size);
    resize(open.object, size);
  }

  async fsync({ slot }) {
    const open = this.slots.get(slot);
    await open?.file.fsync();
    if (open) this.expectOnDisk(open.object);
  }

  async close({ slot }) {
    const open = this.slots.get(slot);
    this.slots.delete(slot);
    await open?.file.close();
    if (open) this.expectOnDisk(open.object);
  }

  async unlink({ name }) {
    const unlinking = this.share.fs.unlink(this.path(name));
    if (this.objects.delete(name)) await unlinking;
    else await expect(unlinking).rejects.toMatchObject({ code: 'ENOENT' });
  }

  async rename({ from, to }) {
    const object = this.objects.get(from);
    const renaming = this.share.fs.rename(this.path(from), this.path(to));
    if (!object) return expect(renaming).rejects.toMatchObject({ code: 'ENOENT' });
    await renaming;
    this.objects.delete(from);
    this.objects.set(to, object);
  }

  async renameFolder() {
    const next = this.folder === 'x' ? 'y' : 'x';
    await this.share.fs.rename(this.folder, next);
    this.folder = next;
  }

  async look() {
    const { fs } = this.share;
    for (const [name, { bytes }] of this.objects) expect((await fs.stat(this.path(name))).sizeBytes).toBe(bytes.length);
    expect(await namesIn(fs, this.folder)).toEqual([...this.objects.keys()].sort());
  }

  /** Writeback that the timer starts runs on into the next steps. */
  wait({ ms }) {
    this.share.clock.advance(ms);
  }

  /** Changes one byte that the guest has not touched, whatever else of the file is dirty. */
  async editOnHost({ name, at, byte }) {
    const object = this.objects.get(name);
    const path = this.share.onDisk(this.path(name));
    if (!object || disk.statSync(path).size === 0) return;
    const offset = at % disk.statSync(path).size;
    if (object.unsynced.some(([start, end]) => start <= offset && offset < end)) return;
    const fd = disk.openSync(path, 'r+');
    disk.writeSync(fd, Buffer.of(byte), 0, 1, offset);
    disk.futimesSync(fd, 1, ++this.mtimeSeconds);
    disk.closeSync(fd);
    object.bytes[offset] = byte;
    this.wait({ ms: TTL_MS });
  }

  async loseHandles({ how }) {
    await this.closeWhere((object) => !this.nameOf(object));
    this.share.host[how]();
  }

  loseAnswer({ call }) {
    // An armed fault may strike at any later call. More than a few of one kind would be a host that never answers.
    this.share.host.clearCallFaults();
    this.share.host.loseAnswer(call);
  }

  /** While writes fail, no fsync may claim success. Afterwards the same write goes through. */
  async failWrites({ slot, stroke, status }) {
    const open = this.slots.get(slot);
    if (!open || open.appends) return;
    const { host, mount } = this.share;
    await mount.sync();
    host.clearCallFaults();
    const fault = host.failCall({ name: 'WRITE', times: Infinity }, status);
    await expect(this.write(slot, stroke).then(() => open.file.fsync())).rejects.toThrow(/ENOSPC|EIO/);
    fault.release();
    await mount.sync();
    // Each open file hears of it once.
    for (const { file } of this.slots.values()) await file.flush().catch(() => undefined);
    await this.write(slot, stroke);
    await this.fsync({ slot });
  }
}

test.each([
  ['Linux', 'cache=readwrite'],
  ['Linux', 'cache=readwrite,maxiopages=4'],
  ['Linux', 'cache=read'],
  ['Linux', 'cache=none'],
  ['Windows', 'cache=readwrite'],
  ['macOS', 'cache=readwrite'],
  ['old', 'cache=readwrite'],
])(
  'a %s host with %s agrees with the model',
  async (kind, options) => {
    await fc.assert(
      fc.asyncProperty(steps, async (plan) => {
        const share = await mountShare({
          tree: { x: null },
          ...HOST_KINDS[kind],
          old: kind === 'old',
          options: `${options},ttl=${TTL_MS}`,
          limits: { names: 2, pageBytes: 200 * KiB, dirtyBytes: 100 * KiB },
        });
        const run = new Run(share);
        for (const next of plan) await run[next.kind](next);
        await run.closeWhere(() => true);
        for (const object of run.objects.values()) run.expectOnDisk(object);
        expect(disk.readdirSync(share.directory)).toEqual([run.folder]);
        expect(share.host.statistics().openHandles).toBe(0);
        expect(share.mount.statistics()).toMatchObject({ openFiles: 0, dirtyBytes: 0 });
        await share.session.close();
      }),
      { numRuns: Number(process.env.GANGWAY_MODEL_RUNS ?? 40), examples: FOUND_BEFORE, endOnFailure: true },
    );
  },
  600_000,
);
