import { join } from 'node:path';
import { mountedPath } from '../../app/mounted-path';
import { defineHandlers } from '../backend';
import { stagingContract } from '../contract/staging';
import { Staging } from '../staging';

export default defineHandlers(stagingContract, ({ workspace: { folders, resolve, mounts }, notices, beforeClose }) => {
  const staging = new Staging({
    folder: join(folders.cache, 'staging'),
    resolve,
    mountedPath: (location) => mountedPath(mounts.ownMounts, location),
  });
  staging.sweep().catch(notices.raise);
  beforeClose(() => staging.close());

  return {
    offer: (sources) => staging.offer(sources),
    fill: ({ batch }, signal) => staging.fill(batch, signal),
  };
});
