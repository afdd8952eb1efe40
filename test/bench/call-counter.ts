// A relay in front of the host that counts the calls passing through, so that every client is counted the same way.
import { once } from 'node:events';
import net from 'node:net';
import { frameReader, OP, parseRequest } from '../../electron/hgcm/frames';
import { callName, isFileCall } from '../../electron/host/service/dispatch';
import type { Bench } from './bench';

export interface CallCounter {
  socket: string;
  /** The calls made during `work`, without those that connect or map a share. */
  during(work: () => Promise<unknown>): Promise<number>;
}

export async function countCalls(bench: Bench, hostSocket: string): Promise<CallCounter> {
  let total = 0;
  const server = net.createServer((client) => {
    const host = net.connect(hostSocket);
    const count = frameReader(parseRequest, ({ op, functionNumber, parameters }) => {
      if (op === OP.call && isFileCall(callName(functionNumber, parameters))) total++;
    });
    client.on('data', count).pipe(host).pipe(client);
    for (const end of [client, host]) end.on('error', () => [client, host].forEach((both) => both.destroy()));
  });
  const socket = bench.path('counter.sock');
  await once(server.listen(socket), 'listening');
  bench.defer(() => server.close());
  return {
    socket,
    async during(work) {
      const before = total;
      await work();
      return total - before;
    },
  };
}
