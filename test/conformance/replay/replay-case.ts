import fs from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import type { Transport } from '../../../electron/hgcm/transport';
import type { ShareSpec } from '../../../electron/host/share-spec';
import { temporaryFolder } from '../../support/host';
import { Player } from './player';
import { integer, seenAs, type Case } from './transcript';
import { buildTree, describeTree, inTreeOrder } from './trees';

export interface ReplayHost {
  /** Who the host runs as, if not as the tests do. */
  owner?: number;
  /** Starts afresh, and stops when the test ends. */
  start(setup: {
    shares: ShareSpec[];
    behaviour: Case['behaviour'];
    umask: number;
    socketPath: string;
  }): Promise<Transport>;
}

export async function replayCase(recorded: Case, { owner, start }: ReplayHost): Promise<void> {
  const top = temporaryFolder({ shares: null });
  const parent = join(top, 'shares');
  fs.chmodSync(parent, 0o755);
  if (owner !== undefined) for (const path of [top, parent]) fs.chownSync(path, owner, owner);
  const shares = recorded.shares.map(({ name, ro, symlinks, automount, tree }) => {
    const directory = join(parent, name);
    if (tree) buildTree(directory, tree, owner);
    return { name, directory, readOnly: ro, symlinks, automount };
  });
  const before = shares.map(({ directory }) => describeTree(directory));

  const umask = Number(integer(recorded.umask ?? 0o022));
  const transport = await start({ shares, behaviour: recorded.behaviour, umask, socketPath: join(top, 'socket') });
  await new Player(transport).play(recorded.steps).finally(() => transport.close());

  shares.forEach(({ name, directory }, index) => {
    const after = recorded.after?.[name] && inTreeOrder(recorded.after[name]);
    const tree = describeTree(directory);
    expect(after ? seenAs(after, tree) : tree, `the share ${name} afterwards`).toEqual(after ?? before[index]);
  });
}
