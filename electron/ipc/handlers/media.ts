import { Semaphore } from '../../base/semaphore';
import { readSlice } from '../../documents/contents';
import { defineHandlers } from '../backend';
import { mediaContract } from '../contract/media';

/** A player reads ahead as fast as it can, and must not take the host from everything else. */
const READS_AT_ONCE = 4;

export default defineHandlers(mediaContract, ({ workspace }) => {
  const turns = new Semaphore(READS_AT_ONCE);
  return {
    read: ({ location, offset, maxBytes }) =>
      turns.run(1, async () => {
        const { bytes, info } = await readSlice(await workspace.resolve(location), offset, maxBytes);
        return { bytes, version: info };
      }),
  };
});
