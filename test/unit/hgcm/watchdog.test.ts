import { describe, expect, onTestFinished, test } from 'vitest';
import { openSocket } from '../../../electron/hgcm/socket';
import { FUNCTION } from '../../../electron/shfl/protocol';
import { STATUS } from '../../../electron/shfl/status';
import { OPEN_WRITE, rawClient } from '../../conformance/raw-client';
import { ManualClock } from '../../support/engine';
import { serveHost, startHost } from '../../support/host';
import { outcomeWithin } from '../../support/host-time';

const PROBE = 'UNKNOWN';

describe.each(['in process', 'on a socket'])('%s', (how) => {
  async function withOpenFile() {
    const { host } = startHost({ tree: { a: 'text' } });
    const clock = new ManualClock();
    const transport = how === 'in process' ? host.attach(clock) : await openSocket(await serveHost(host), clock);
    onTestFinished(() => transport.close());
    const client = await rawClient(transport);
    const handle = await client.open('a', OPEN_WRITE);
    return { host, clock, client, handle, flush: () => client.status('FLUSH', 0, handle) };
  }

  test('a lost answer ends as ETIMEDOUT after 15 seconds, and the handle is still good', async () => {
    const { host, clock, client, handle, flush } = await withOpenFile();
    host.swallowAnswer('FLUSH');
    const flushed = flush();
    expect(await outcomeWithin(14, clock, flushed)).toBe('pending');
    expect(await outcomeWithin(1, clock, flushed)).toBe('ETIMEDOUT');
    expect(await client.read(handle, 0, 4)).toEqual({ status: 0, text: 'text' });
    expect(host.statistics().calls[PROBE]).toBe(1);
  });

  test('a call that takes minutes gets its own answer', async () => {
    const { host, clock, flush } = await withOpenFile();
    const slow = host.holdCall('FLUSH');
    const flushed = flush();
    expect(await outcomeWithin(290, clock, flushed)).toBe('pending');
    slow.release();
    expect(await flushed).toBe(0);
  });

  test('an answer that is lost at the end of a long wait is noticed', async () => {
    const { host, clock, client, flush } = await withOpenFile();
    const slow = host.holdCall('CREATE_LOOKUP');
    void client.lookUp('a');
    host.swallowAnswer('FLUSH');
    const flushed = flush();
    expect(await outcomeWithin(100, clock, flushed)).toBe('pending');
    slow.release();
    expect(await outcomeWithin(15, clock, flushed)).toBe('ETIMEDOUT');
  });

  test("a lost answer is noticed though the probe's is lost too", async () => {
    const { host, clock, flush } = await withOpenFile();
    const lost = host.swallowAnswer({ name: ['FLUSH', PROBE], times: 2 });
    expect([await outcomeWithin(30, clock, flush()), lost.hits]).toEqual(['ETIMEDOUT', 2]);
  });

  test('a probe that is refused before it reaches the service proves nothing', async () => {
    const { host, clock, flush } = await withOpenFile();
    host.holdCall('FLUSH');
    host.failCall({ name: PROBE, times: Infinity }, STATUS.HGCM_TOO_MANY_CLIENT_CALLS);
    expect(await outcomeWithin(100, clock, flush())).toBe('pending');
  });

  test('time that the process spends stopped does not count', async () => {
    const { host, clock, flush } = await withOpenFile();
    const slow = host.holdCall('FLUSH');
    const flushed = flush();
    await slow.reached;
    clock.advance(8 * 3_600_000);
    slow.release();
    expect(await flushed).toBe(0);
    await outcomeWithin(60, clock, new Promise(() => undefined));
    expect(host.statistics().calls[PROBE]).toBeUndefined();
  });

  test('a call is given up after ten minutes whatever happens, and its late answer touches nothing', async () => {
    const { host, clock, client, handle } = await withOpenFile();
    const slow = host.holdCall('READ');
    // These answers keep a socket from counting as dead.
    host.failCall({ name: PROBE, times: Infinity }, STATUS.NO_MEMORY);
    const buffer = Buffer.from('ours');
    const read = client.transport.call(client.clientId, FUNCTION.READ, [
      { type: 'u32', value: 0 },
      { type: 'u64', value: handle },
      { type: 'u64', value: 0n },
      { type: 'u32', value: 4 },
      { type: 'out', value: buffer },
    ]);
    expect(await outcomeWithin(600, clock, read)).toBe('ETIMEDOUT');
    slow.release();
    expect(await client.read(handle, 0, 4)).toEqual({ status: 0, text: 'text' });
    expect(String(buffer)).toBe('ours');
  });
});
