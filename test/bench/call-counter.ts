// A relay in front of the host that counts the calls passing through, so that every client is counted the same way.
import { once } from 'node:events';
import net from 'node:net';
import { FrameReader } from '../../electron/hgcm/frame-reader';
import { OP, requestFrames } from '../../electron/hgcm/frames';
import { callName, isFileCall } from '../../electron/host/service/dispatch';
import type { Bench } from './bench';

/** How many there were of each kind. */
export type Tally = Record<string, number>;

export const sum = (tally: Tally): number => Object.values(tally).reduce((total, count) => total + count, 0);

export interface CallCounter {
  socket: string;
  /** The calls made during `work`, without those that connect or map a share. */
  during(work: () => Promise<unknown>): Promise<number>;
  /** The same, by function. */
  tally(work: () => Promise<unknown>): Promise<Tally>;
}

export async function countCalls(bench: Bench, hostSocket: string): Promise<CallCounter> {
  let calls: Tally = {};
  const server = net.createServer((client) => {
    const host = net.connect(hostSocket);
    const reader = new FrameReader(requestFrames(), ({ op, functionNumber, parameters }) => {
      const name = callName(functionNumber, parameters);
      if (op === OP.call && isFileCall(name)) calls[name] = (calls[name] ?? 0) + 1;
    });
    client
      .on('data', (chunk) => reader.feed(chunk))
      .pipe(host)
      .pipe(client);
    for (const end of [client, host]) end.on('error', () => [client, host].forEach((both) => both.destroy()));
  });
  const socket = bench.path('counter.sock');
  await once(server.listen(socket), 'listening');
  bench.defer(() => server.close());
  async function tally(work: () => Promise<unknown>): Promise<Tally> {
    calls = {};
    await work();
    return { ...calls };
  }
  return { socket, tally, during: (work) => tally(work).then(sum) };
}
