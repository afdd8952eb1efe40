import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Gate } from '../../../electron/vboxsf/remote/gate';

/** Work is named by its kind and a number. `o` conflicts with every other kind. */
function startGate() {
  const gate = new Gate<string>((a, b) => (a === 'o') !== (b === 'o'));
  const inside = new Map<string, () => void>();
  const settle = async () => (await nextTurn(), [...inside.keys()].join(' '));
  return {
    start(...names: string[]) {
      for (const name of names) void gate.run(name[0], () => new Promise<void>((end) => inside.set(name, end)));
      return settle();
    },
    end(...names: string[]) {
      for (const name of names) {
        inside.get(name)();
        inside.delete(name);
      }
      return settle();
    },
  };
}

test('conflicting kinds take turns, in batches', async () => {
  const { start, end } = startGate();
  expect(await start('w1', 'w2', 'o1', 'w3', 'o2', 'w4')).toBe('w1 w2');
  expect([await end('w1'), await end('w2'), await end('o1', 'o2')]).toEqual(['w2', 'o1 o2', 'w3 w4']);
});

test('another kind passes a waiting batch until it has held that up', async () => {
  const { start, end } = startGate();
  expect(await start('w1', 'o1', 's1')).toBe('w1 s1');
  expect([await end('w1'), await start('s2', 'w2'), await end('s1')]).toEqual(['s1', 's1', 'o1']);
});
