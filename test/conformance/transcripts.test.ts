import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openSocket } from '../../electron/hgcm/socket';
import { EmbeddedHost } from '../../electron/host/embedded-host';
import { replayCase, type ReplayHost } from './replay/replay-case';
import { recordedCases } from './replay/transcript';

const NOBODY = 65534;
const CASES = recordedCases().map((recorded) => [recorded.name, recorded] as const);

const inProcess: ReplayHost = {
  async start({ shares, behaviour, umask }) {
    const previous = process.umask(umask);
    onTestFinished(() => void process.umask(previous));
    return new EmbeddedHost(shares, behaviour).attach();
  },
};

describe('over a socket, with the host as an ordinary user', () => {
  let child: ChildProcess;
  beforeAll(() => {
    child = fork(new URL('replay/unprivileged-host.ts', import.meta.url), [`${NOBODY}`], {
      execArgv: ['--import', 'tsx'],
    });
  });
  afterAll(() => void child.kill());

  const host: ReplayHost = {
    owner: process.getuid!() === 0 ? NOBODY : undefined,
    async start(setup) {
      child.send(setup);
      await once(child, 'message');
      return openSocket(setup.socketPath);
    },
  };
  test.each(CASES)('%s', (_, recorded) => replayCase(recorded, host));
});

describe('in process', () => {
  const whoeverRuns = CASES.filter(([, { tags }]) => !tags?.includes('permissions'));
  test.each(whoeverRuns)('%s', (_, recorded) => replayCase(recorded, inProcess));
});

describe('the replay notices a wrong', () => {
  const edited = (from: string, to: string) =>
    JSON.parse(JSON.stringify(CASES.find(([name]) => name === 'io/write')![1]).replace(from, to));

  test.each([
    ['status', '"status":0', '"status":-2', /step 1/],
    ['output', '"bytes":13', '"bytes":12', /READ/],
    ['final tree', '"text":"bee"', '"text":"wasp"', /afterwards/],
    ['change to a share', '"after":', '"ignored":', /afterwards/],
  ])('%s', async (_, from, to, message) => {
    await expect(replayCase(edited(from, to), inProcess)).rejects.toThrow(message);
  });
});
