// After our own changes, which files pass for ours? Every candidate has its inode number, and new times.
import { describe, expect, test } from 'vitest';
import type { ObjectInfo } from '../../../electron/shfl/structures';
import type { Outcome } from '../../../electron/vboxsf/remote/handle-table';
import { Trail, type Effect } from '../../../electron/vboxsf/remote/trail';

const infoOf = (text: string, time: bigint, more = {}) =>
  ({
    mode: 0o100644,
    additional: 2,
    inode: 1n,
    links: 1,
    size: text.length,
    mtime: time,
    ctime: time,
    btime: 0n,
    ...more,
  }) as unknown as ObjectInfo;

const FIRST = infoOf('data', 1n);

const write = (offset: number | undefined, text: string): Effect => ({
  kind: 'write',
  offset,
  data: Buffer.from(text),
});
const copy = (offset: number, lengthBytes: number): Effect => ({ kind: 'copy', offset, lengthBytes });
const resize = (sizeBytes: number): Effect => ({ kind: 'resize', sizeBytes });

type Change = [Effect | undefined, Outcome<unknown>['is']?];

async function trailAfter(changes: Change[]) {
  const trail = new Trail(FIRST);
  for (const [effect, is = 'done'] of changes)
    await trail.change(
      async () => ({ is }) as Outcome<unknown>,
      () => effect,
    );
  return trail;
}

const passes = (trail: Trail, text: string, info = infoOf(text, 9n)) =>
  trail.recognises(info, async ({ offset, bytes }) => text.startsWith(bytes.toString(), offset));

test.each<[string, Change[], string[], string[]]>([
  ['nothing', [], [], ['data']],
  [
    'a write that was refused, or not sent',
    [
      [write(0, 'DA'), 'refused'],
      [write(0, 'DA'), 'unsent'],
    ],
    [],
    ['DAta'],
  ],
  ['a write of nothing', [[undefined]], [], ['data']],
  ['a write', [[write(0, 'DA')]], ['DAta'], ['data', 'DAt', 'DAta+']],
  ['a write past the end', [[write(3, 'A+')]], ['datA+'], ['datA', 'data+']],
  ['a write, and one past the end', [[write(0, 'D')], [write(4, '+')]], ['Data+'], ['Data']],
  ['an append', [[write(undefined, '+')]], ['data+'], ['data!', '+ata']],
  ['two writes that overlap', [[write(0, 'AA')], [write(0, 'BB')]], ['AAta', 'BBta'], ['data']],
  ['five writes', [...'ABCDE'].map((text): Change => [write(0, text)]), ['Bata', 'Eata'], ['Aata']],
  ['an unanswered write', [[write(4, '+'), 'unknown']], ['data+'], ['evil', 'data!']],
  ['a write and an unanswered one', [[write(0, 'D')], [write(4, '+'), 'unknown']], ['Data', 'Data+'], ['Data!']],
  ['an unanswered write and a longer one', [[write(4, '+'), 'unknown'], [write(5, '!')]], ['data+!'], ['data+']],
  ['an unanswered write and a shorter one', [[write(4, '+'), 'unknown'], [write(0, 'D')]], ['Data+'], ['Data!']],
  ['an unanswered write and one as long', [[write(0, 'A'), 'unknown'], [write(0, 'B')]], ['Aata', 'Bata'], ['data']],
  ['a copy', [[copy(2, 4)]], ['dacopy'], ['dacop', 'dacopy+']],
  ['an unanswered copy', [[copy(2, 4), 'unknown']], ['daco', 'dacopy'], ['dac', 'dacopy+']],
  ['a copy over a write', [[write(1, 'AT')], [copy(2, 1)]], ['dAca'], ['dAc']],
  ['a copy after a write', [[write(0, 'DA')], [copy(2, 2)]], ['DAco'], ['daco']],
  ['a copy before a write', [[write(2, 'TA')], [copy(0, 2)]], ['coTA'], ['cota']],
  ['a cut through a write', [[write(1, 'AT')], [resize(2)]], ['dA'], ['d', 'dAT']],
  ['a cut after a write', [[write(0, 'DA')], [resize(2)]], ['DA'], ['da']],
  ['a change of mode after a write', [[write(0, 'DA')], [{ kind: 'attributes' }]], ['DAta'], ['evil', 'DAta+']],
])('after %s', async (_, changes, ours, strangers) => {
  const passing = [];
  for (const text of [...ours, ...strangers]) if (await passes(await trailAfter(changes), text)) passing.push(text);
  expect(passing).toEqual(ours);
});

test('a file with another number never passes, nor one that shows no sign of an answered write', async () => {
  const trail = await trailAfter([[write(0, 'DA')]]);
  expect([await passes(trail, 'DAta', infoOf('DAta', 9n, { inode: 2n })), await passes(trail, 'data', FIRST)]).toEqual([
    false,
    false,
  ]);
});

test('a file that has passed must from then on be exactly as it was, and one that has not is not learnt', async () => {
  const trail = await trailAfter([[write(0, 'DA')], [write(4, '+'), 'unknown']]);
  expect([await passes(trail, 'evil'), await passes(trail, 'evil'), trail.hasMoved]).toEqual([false, false, true]);
  expect([await passes(trail, 'DAta'), await passes(trail, 'DAta'), trail.hasMoved]).toEqual([true, true, false]);
  for (const text of ['DAta', 'DAta+']) expect(await passes(trail, text, infoOf(text, 10n))).toBe(false);
});

test('a write that is unanswered, or on its way, counts as a change', async () => {
  const trail = new Trail(FIRST);
  const movedInFlight = [];
  await trail.change(
    async () => (movedInFlight.push(trail.hasMoved), { is: 'unknown' }),
    () => write(0, 'D'),
  );
  expect([...movedInFlight, trail.hasMoved]).toEqual([true, true]);
});

describe('attributes that may be older than a change are not learnt', () => {
  function pending<T>(start: (call: () => Promise<Outcome<T>>) => Promise<unknown>) {
    let answer: (outcome: Outcome<T>) => void;
    const outcome = new Promise<Outcome<T>>((resolve) => (answer = resolve));
    const ended = start(() => outcome);
    return (result: T) => (answer({ is: 'done', result }), ended);
  }
  const ASKERS = {
    look: (trail: Trail) => pending<ObjectInfo>((call) => trail.look(call)),
    'change of mode': (trail: Trail) =>
      pending<ObjectInfo>((call) =>
        trail.change(
          call,
          () => ({ kind: 'attributes' }),
          (info) => info,
        ),
      ),
  };

  describe.each(Object.entries(ASKERS))('from a %s', (_, ask) => {
    test.each(['ask write written answer', 'write ask written answer', 'write ask answer written'])(
      '%s',
      async (order) => {
        const trail = new Trail(FIRST);
        let answer, written;
        const steps = {
          ask: () => void (answer = ask(trail)),
          write: () => void (written = pending((call) => trail.change(call, () => write(4, '+')))),
          answer: () => answer(FIRST),
          written: () => written(1),
        };
        for (const step of order.split(' ')) await Promise.all([steps[step](), new Promise(setImmediate)]);
        expect([await passes(trail, 'data', FIRST), await passes(trail, 'data+')]).toEqual([false, true]);
      },
    );

    test('unless nothing overlaps', async () => {
      const trail = await trailAfter([[write(0, 'DA')]]);
      const seen = infoOf('DAta+host', 5n, { mode: 0o100444 });
      await ask(trail)(seen);
      expect([trail.isAsSeen(seen), trail.hasMoved, trail.mode]).toEqual([true, false, 0o100444]);
    });
  });
});
