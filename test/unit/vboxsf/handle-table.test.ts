// The rules of the handle table, one at a time. The test gives each answer, and so chooses their order.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { FsError } from '../../../electron/base/errors';
import { CREATE } from '../../../electron/shfl/protocol';
import { STATUS } from '../../../electron/shfl/status';
import { giveUp, HandleTable, isHeld, type Change, type Lease } from '../../../electron/vboxsf/remote/handle-table';

const { READ, WRITE, APPEND, DIRECTORY } = CREATE;
const UNANSWERED = new FsError('EINTR', { operation: 'call', status: STATUS.INTERRUPTED });
const MALFORMED = new FsError('EPROTO', { operation: 'call' });
const NO_SUCH_HANDLE = new FsError('EBADF', { operation: 'call', status: STATUS.INVALID_HANDLE });
const FULL = new FsError('ENOSPC', { operation: 'call', status: STATUS.DISK_FULL });

function startTable() {
  let settleNext: Promise<unknown>;
  let sentCount = 0;
  const send = () => (sentCount++, settleNext);
  const client = { lost: false, open: send, close: send };
  const table = new HandleTable(client as never);
  /** Starts a call, and gives the function that answers it. An Error is its failure. */
  function start<T>(call: (send: () => Promise<unknown>) => Promise<T>) {
    let settle: (answer: unknown) => void;
    const answered = (settleNext = new Promise((resolve, reject) => {
      settle = (answer) => (answer instanceof Error ? reject : resolve)(answer);
    }));
    const outcome = call(() => (sentCount++, answered)).catch((error) => error as T);
    return (answer?: unknown) => (settle(answer), outcome);
  }
  const opening = (flags: number = READ) => {
    const answer = start(() => table.open(0, 'path', flags));
    return (handle: bigint | Error) => answer(handle instanceof Error ? handle : { handle });
  };
  return {
    table,
    client,
    opening,
    open: (handle: bigint, flags?: number) => opening(flags)(handle),
    using: (leases: Lease[], change?: Change) => start((call) => table.use(leases, change, call)),
    closing: (lease: Lease) => start(() => table.close(lease)),
    sentDuring: async (work: () => unknown) => {
      const before = sentCount;
      work();
      await nextTurn();
      return sentCount - before;
    },
  };
}

test.each<[Change | undefined, number[]]>([
  [undefined, []],
  ['write', [WRITE]],
  ['copy', [WRITE, READ]],
  ['set-attributes', [WRITE, READ, DIRECTORY]],
])('a %s is not in flight together with an open whose handle it could act on', async (change, reached) => {
  for (const flags of [WRITE, READ, DIRECTORY]) {
    for (const order of [(a) => a, (a) => a.reverse()]) {
      const { open, opening, using, sentDuring } = startTable();
      const lease = await open(1n, WRITE);
      const [first, second] = order([() => opening(flags), () => using([lease], change)]);
      first();
      expect(await sentDuring(second)).toBe(reached.includes(flags) ? 0 : 1);
    }
  }
});

test.each([
  ['another number', 3n, 'data', { is: 'done', result: 'data' }],
  ['another number', 3n, FULL, { is: 'refused', error: FULL }],
  ['a refusal', FULL, 'data', { is: 'done', result: 'data' }],
  ['its number', 1n, 'data', { is: 'unknown' }],
  ["its source's number", 2n, 'data', { is: 'unknown' }],
  ['its number', 1n, FULL, { is: 'unknown' }],
  ['its number', 1n, NO_SUCH_HANDLE, { is: 'unsent' }],
  ['its number', 1n, UNANSWERED, { is: 'unknown', error: UNANSWERED }],
  ['no answer', UNANSWERED, 'data', { is: 'unknown' }],
  ['an answer that cannot be read', MALFORMED, 'data', { is: 'unknown' }],
])('an answer is judged after an open that was in flight with it gets %s (%#)', async (_, opened, answer, outcome) => {
  const { open, opening, using } = startTable();
  const leases = [await open(1n), await open(2n)];
  const [answerOpen, answerCall] = [opening(), using(leases)];
  const judged = answerCall(answer);
  await nextTurn();
  await answerOpen(opened);
  expect(await judged).toEqual(outcome);
});

test('nothing is sent on a number that has gone to another open, not even CLOSE', async () => {
  const { table, open, using, closing, sentDuring } = startTable();
  const [old, next] = [await open(1n), await open(1n)];
  giveUp(old);
  expect(await sentDuring(() => (using([next, old]), closing(old)))).toBe(0);
  expect([await using([old])(), isHeld(next), table.size]).toEqual([{ is: 'unsent' }, true, 1]);
});

test('nothing is sent on a connection that is lost', async () => {
  const { client, open, using, closing, sentDuring } = startTable();
  const lease = await open(1n);
  client.lost = true;
  expect(await sentDuring(() => (using([lease]), closing(lease)))).toBe(0);
});

test.each([
  ['a call', 'start open answer', 'lost'],
  ['a call', 'start open end answer', 'lost'],
  ['a call', 'start end open answer', 'held'],
  ['a CLOSE', 'start open answer', 'lost'],
  ['a CLOSE', 'start open end answer', 'held'],
  ['another open', 'start open end answer', 'lost'],
  ['another open', 'open start end answer', 'lost'],
  ['another open', 'start end open answer', 'held'],
])('an open that is given the number of %s, in the order "%s", is %s', async (rival, order, state) => {
  for (const isNumberNew of rival === 'another open' ? [true, false] : [false]) {
    const { open, opening, using, closing } = startTable();
    const old = await open(isNumberNew ? 2n : 1n);
    const starts = { 'a call': () => using([old]), 'a CLOSE': () => closing(old), 'another open': opening };
    let end, answer, lease;
    for (const step of order.split(' ')) {
      if (step === 'start') end = starts[rival]();
      if (step === 'open') answer = opening();
      if (step === 'end') await Promise.race([end(1n), nextTurn()]);
      if (step === 'answer') lease = await answer(1n);
    }
    expect(lease.state).toBe(state);
  }
});

test.each([
  [READ, WRITE | APPEND, 'doubted'],
  [WRITE, WRITE, 'doubted'],
  [WRITE | APPEND, READ, 'doubted'],
  [WRITE, WRITE | APPEND, 'lost'],
  [WRITE | APPEND, WRITE, 'lost'],
  [DIRECTORY, READ, 'lost'],
])('a handle with flags %i, after an unanswered open with %i, is %s', async (flags, unansweredFlags, state) => {
  const { open, opening, closing } = startTable();
  const [held, lost, closed] = [await open(1n, flags), await open(2n, flags), await open(3n, flags)];
  giveUp(lost);
  await closing(closed)();
  const answerLate = opening(flags);
  await opening(unansweredFlags)(UNANSWERED);
  const states = [held, await answerLate(4n), lost, closed].map((lease) => lease.state);
  expect(states).toEqual([state, state, 'lost', 'ended']);
});

test('a number that is reclaimed belongs to the new lease alone', async () => {
  const { table, open, opening } = startTable();
  const doubted = await open(1n);
  await opening()(UNANSWERED);
  const reclaimed = table.reclaim(doubted);
  expect([doubted.state, reclaimed.state]).toEqual(['ended', 'held']);
  await open(1n);
  expect(reclaimed.state).toBe('ended');
});

test.each([
  [undefined, undefined],
  [FULL, FULL],
  [NO_SUCH_HANDLE, undefined],
  [UNANSWERED, undefined],
])('a CLOSE that is answered with %s gives %s', async (answer, refusal) => {
  const { table, open, closing } = startTable();
  expect([await closing(await open(1n))(answer), table.size]).toEqual([refusal, 0]);
});
