// Several programs use their own files at once. A seeded scheduler decides when each call reaches the host, when its
// answer comes back and whether it does, and when the VM is restored. No program may notice any of it.
import disk, { constants } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { FsError } from '../../../electron/base/errors';
import type { Transport } from '../../../electron/hgcm/transport';
import { FUNCTION } from '../../../electron/shfl/protocol';
import { STATUS } from '../../../electron/shfl/status';
import { parseMountOptions } from '../../../electron/vboxsf/options/parse';
import { Session } from '../../../electron/vboxsf/session';
import { ManualClock, namesIn, readAt } from '../../support/engine';
import { startHost, type HostOptions } from '../../support/host';

const { O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_WRONLY } = constants;
const FIRST_SEED = Number(process.env.GANGWAY_SEED ?? 1);
const RUNS = Number(process.env.GANGWAY_RUNS ?? 60);
const PROGRAMS = [...'abcde'];
const STEPS_OF_A_PROGRAM = 10;
/** Fewer than the engine's attempts, so that every call must succeed. */
const MAX_LOST_ANSWERS = 6;
const MAX_RESTORES = 15;
const SOURCE = '0123456789'.repeat(4);

/** Gives whole numbers below a bound. */
function randomOf(seed: number) {
  let state = Math.imul(seed, 0x9e3779b9) | 1;
  return (bound: number) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 4) % bound;
  };
}

/** Stands between the engine and a real host. */
function scheduled(host, random) {
  const requests = [];
  const answers = [];
  const counts = { restores: 0, lostAnswers: 0 };
  const inner: Transport = host.attach();
  const transport: Transport = {
    connect: (service) => inner.connect(service),
    disconnect: (clientId) => inner.disconnect(clientId),
    close: () => inner.close(),
    call: (...call) => new Promise((resolve, reject) => requests.push({ call, resolve, reject })),
  };
  // The oldest is passed over now and then, so that some calls and answers are very late.
  const take = (queue) => queue.splice(random(3) ? queue.length - 1 : random(queue.length), 1)[0];
  const deliver = (isRough) => {
    const { call, reply, resolve, reject } = take(answers);
    const isLost =
      isRough && counts.lostAnswers < MAX_LOST_ANSWERS && random(call[1] === FUNCTION.CREATE ? 15 : 60) === 0;
    if (!isLost) return resolve(reply);
    counts.lostAnswers++;
    reject(new FsError(random(2) ? 'EINTR' : 'ETIMEDOUT', { operation: 'reach' }));
  };
  let justRestored = false;
  async function step(isRough: boolean) {
    if (isRough && counts.restores < MAX_RESTORES && random(justRestored ? 6 : 30) === 0) {
      counts.restores++;
      justRestored = true;
      return host.restore();
    }
    justRestored &&= random(6) > 0;
    if (requests.length > 0 && (answers.length === 0 || random(2))) {
      const request = take(requests);
      answers.push({ ...request, reply: await inner.call(...(request.call as Parameters<Transport['call']>)) });
    } else for (let batch = 1 + random(2); batch > 0 && answers.length > 0; batch--) deliver(isRough);
    await nextTurn();
  }
  async function drive<T>(work: Promise<T>, isRough = false): Promise<T> {
    let isOver = false;
    const end = () => (isOver = true);
    work.then(end, end);
    for (let idle = 0; !isOver; idle = requests.length + answers.length > 0 ? 0 : idle + 1) {
      if (idle > 100) throw new Error('The engine waits, with no call in flight.');
      await step(isRough);
    }
    return work;
  }
  return { transport, drive, counts };
}

const overwritten = (text: string, offset: number, piece: string) =>
  text.padEnd(offset, '\0').slice(0, offset) + piece + text.slice(offset + piece.length);

async function run(seed: number, hostOptions: HostOptions) {
  const random = randomOf(seed);
  const listed = (program) => Array.from({ length: 3 }, (_, index) => `${program}${index}`);
  const tree = { source: SOURCE };
  for (const program of PROGRAMS) {
    tree[`${program}/old`] = program.repeat(8);
    for (const name of listed(program)) tree[`${program}/list/${name}`] = '';
  }
  const { host, onDisk } = startHost({ tree, ...hostOptions });
  const flushed = new Set<string>();
  const noteFlush = ({ paths }) => (paths.forEach((path) => flushed.add(path)), false);
  host.failCall({ name: 'FLUSH', when: noteFlush }, STATUS.DEV_IO_ERROR);
  const { transport, drive, counts } = scheduled(host, random);
  const session = new Session(async () => transport, { clock: new ManualClock() });
  const { fs } = await drive(session.mount('share', parseMountOptions('cache=none')));
  /** What each file must hold. Its mtime is known only from when it was set until the next change. */
  const model = new Map<string, { text: string; mtimeMs?: number }>([['source', { text: SOURCE }]]);
  for (const program of PROGRAMS) model.set(`${program}/old`, { text: program.repeat(8) });
  const stampOf = (path) => ({ mtimeMs: disk.statSync(onDisk(path)).mtimeMs });
  for (const [path, expected] of model) Object.assign(expected, stampOf(path));
  const check = (path) => {
    const expected = model.get(path);
    expect({ path, text: disk.readFileSync(onDisk(path), 'latin1'), ...stampOf(path) }).toMatchObject({
      path,
      ...expected,
    });
  };

  async function program(letter: string) {
    let [path, appends] = [`${letter}/old`, false];
    let file = await fs.open(path, O_RDWR);
    const change = (text) => model.set(path, { text });
    const reopen = async (nextPath, flags) => {
      await file.close();
      [path, appends] = [nextPath, (flags & O_APPEND) !== 0];
      file = await fs.open(path, flags);
    };
    const actions = [
      async (text) => {
        const [offset, piece] = [appends ? text.length : random(text.length + 2), letter.repeat(1 + random(6))];
        await file.write(Buffer.from(piece), offset);
        change(overwritten(text, offset, piece));
      },
      async (text) => expect(await readAt(file)).toBe(text),
      async (text) => expect((await file.stat()).sizeBytes).toBe(text.length),
      async (text) => {
        const sizeBytes = random(text.length + 3);
        await file.truncate(sizeBytes);
        change(text.padEnd(sizeBytes, '\0').slice(0, sizeBytes));
      },
      async (text) => {
        const mtimeMs = 1e12 + 1000 * random(1e6);
        await file.setattr({ mtimeNs: BigInt(mtimeMs) * 1_000_000n });
        model.set(path, { text, mtimeMs });
      },
      async () => {
        flushed.delete(path);
        await file.fsync();
        expect([...flushed]).toContain(path);
      },
      async (text) => {
        if (appends) return;
        const [source, offset] = [await fs.open('source', O_RDONLY), random(SOURCE.length)];
        await file.copyFrom(source, offset, 8).finally(() => source.close());
        change(overwritten(text, offset, SOURCE.slice(offset, offset + 8)));
      },
      async () => expect(await namesIn(fs, `${letter}/list`)).toEqual(listed(letter)),
      () => reopen(path, O_RDWR | (random(2) ? O_APPEND : 0)),
      async () => {
        await reopen(`${letter}/new${random(1e6)}`, O_RDWR | O_CREAT | O_EXCL);
        change('');
      },
      async (text) => {
        // A second handle of the same file, whose number an old one must not be taken for.
        const log = await fs.open(path, O_WRONLY | O_APPEND);
        await log.write(Buffer.from(letter), 0).finally(() => log.close());
        change(text + letter);
      },
    ];
    for (let step = 0; step < STEPS_OF_A_PROGRAM; step++) {
      await actions[random(3) ? random(actions.length) : random(2)](model.get(path).text);
      check(path);
    }
    await file.close();
  }

  const outcomes = await drive(Promise.allSettled(PROGRAMS.map(program)), true);
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  for (const path of model.keys()) check(path);
  expect(session.openHandles).toBe(0);
  // Only an open without an answer may leave a handle on the host.
  expect(host.statistics().openHandles).toBeLessThanOrEqual(counts.lostAnswers);
  await drive(session.close());
  return counts;
}

test.each([
  ['a Linux host', {}],
  ['a Windows host', { windows: true }],
  ['an old host', { old: true }],
])(
  'on %s, no order of calls, answers and restores lets a call count for, or change, another file',
  async (_, hostOptions) => {
    const totals = { restores: 0, lostAnswers: 0 };
    for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
      const { restores, lostAnswers } = await run(seed, hostOptions).catch((error) => {
        throw Object.assign(error, { message: `GANGWAY_SEED=${seed}: ${error.message}` });
      });
      totals.restores += restores;
      totals.lostAnswers += lostAnswers;
    }
    expect(Math.min(totals.restores, totals.lostAnswers)).toBeGreaterThan(RUNS);
  },
  RUNS * 3000,
);
