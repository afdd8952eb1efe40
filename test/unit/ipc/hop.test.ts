import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { FsError } from '../../../electron/base/errors';
import { MiB } from '../../../electron/base/units';
import { Connection } from '../../../electron/ipc/contract/core/client';
import { call, defineContract, event, stream } from '../../../electron/ipc/contract/core/define';
import { locationSchema } from '../../../electron/ipc/contract/schemas';
import { serve, Server, type Handlers } from '../../../electron/ipc/server';

const contract = defineContract('sample', {
  echo: call(locationSchema).gives<unknown>(),
  count: stream(z.void()).gives<number>(),
  ticks: event(z.void()).gives<number>(),
});
const ROOT = { share: 'work', path: '/' };

/** Messages are cloned and delivered later, as between processes. */
function hop(handlers: Partial<Handlers<typeof contract>>) {
  const later = <T>(message: T, deliver: (copy: T) => void) => void setImmediate(deliver, structuredClone(message));
  const server: Server = new Server([serve(contract, handlers as Handlers<typeof contract>)], (reply) =>
    later(reply, (copy) => connection.receive(copy)),
  );
  const connection = new Connection((request) => later(request, (copy) => server.receive(copy)));
  return { server, client: connection.client<typeof contract>('sample') };
}

test('a failure arrives with its code, path, status and reason', async () => {
  const site = { operation: 'open', path: 'work:/a', status: -38, reason: { kind: 'host-denied' } } as const;
  const { client } = hop({ echo: () => Promise.reject(new FsError('EACCES', site)) });
  await expect(client.call('echo', ROOT)).rejects.toMatchObject({
    explanation: { code: 'EACCES', ...site, summary: 'Could not open work:/a.' },
  });
});

test.each([
  { share: 'work', path: 'relative' },
  { share: 'work', path: '/a/../b' },
  { share: 'work', path: '/a\0' },
  { share: '', path: '/' },
  { path: '/' },
  null,
])('%j never reaches a handler', async (input) => {
  const echo = vi.fn();
  const asked = hop({ echo }).client.call('echo', input as never);
  await expect(asked).rejects.toMatchObject({ explanation: { code: 'EINVAL' } });
  expect(echo).not.toHaveBeenCalled();
});

test('an answer that cannot be cloned is a failure, not a hang', async () => {
  await expect(hop({ echo: () => () => 1 }).client.call('echo', ROOT)).rejects.toThrow('could not be cloned');
});

test('a signal cancels a call on both sides', async () => {
  const controller = new AbortController();
  const aborted = vi.fn();
  const { client } = hop({
    echo: (_, signal) => new Promise(() => (signal.addEventListener('abort', aborted), controller.abort())),
  });
  await expect(client.call('echo', ROOT, controller.signal)).rejects.toMatchObject({
    explanation: { code: 'ECANCELED' },
  });
  await vi.waitFor(() => expect(aborted).toHaveBeenCalled());
});

test('a stream keeps pace with its reader, and ends when the reader leaves', async () => {
  let [made, ended] = [0, false];
  const { client } = hop({
    echo: () => made,
    async *count() {
      try {
        for (;;) yield ++made;
      } finally {
        ended = true;
      }
    },
  });
  for await (const number of client.stream('count')) {
    expect(await client.call('echo', ROOT)).toBeLessThanOrEqual(number + 2);
    if (number === 10) break;
  }
  await vi.waitFor(() => expect(ended).toBe(true));
});

test('a stream gives its pages before its failure', async () => {
  const { client } = hop({
    async *count() {
      yield* [1, 2, 3];
      throw new FsError('EIO', { operation: 'list' });
    },
  });
  const pages: number[] = [];
  const reading = (async () => {
    for await (const page of client.stream('count')) pages.push(page);
  })();
  await expect(reading).rejects.toMatchObject({ explanation: { code: 'EIO' } });
  expect(pages).toEqual([1, 2, 3]);
});

test('a subscription ends when it is stopped, and when its page goes', async () => {
  const [unsubscribe, heard] = [vi.fn(), vi.fn()];
  const { client, server } = hop({ ticks: (_, emit) => (emit(7), unsubscribe) });
  client.on('ticks', undefined, heard)();
  await vi.waitFor(() => expect(unsubscribe).toHaveBeenCalledTimes(1));
  client.on('ticks', undefined, heard);
  await vi.waitFor(() => expect(heard.mock.calls).toEqual([[7]]));
  server.cancelAll();
  await vi.waitFor(() => expect(unsubscribe).toHaveBeenCalledTimes(2));
});

test('a request at the limit is answered, and one past it is neither sent nor served', async () => {
  // The array and each string count 8 bytes besides the characters.
  const atLimit = [...Array(255).fill('x'.repeat(MiB - 8)), 'x'.repeat(MiB - 16)];
  const pastLimit = [...atLimit.slice(0, -1), 'x'.repeat(MiB - 15)];
  const sizing = defineContract('sizing', { count: call(z.array(z.string())).gives<number>() });
  const server = new Server([serve(sizing, { count: (texts) => texts.length })], (reply) => connection.receive(reply));
  const send = vi.fn((request) => server.receive(request));
  const connection: Connection = new Connection(send);
  const client = connection.client<typeof sizing>('sizing');
  expect(await client.call('count', atLimit)).toBe(256);

  send.mockClear();
  await expect(client.call('count', pastLimit)).rejects.toThrow('over the limit of 256 MiB');
  expect(send).not.toHaveBeenCalled();

  const endless: unknown[] = [];
  endless.push(endless, endless);
  for (const input of [pastLimit, endless]) {
    send.mockImplementationOnce((request) => server.receive({ ...request, input }));
    await expect(client.call('count', [])).rejects.toThrow('over the limit of 256 MiB');
  }
});
