import { LostWrites } from '../../app/lost-writes';
import { defineHandlers } from '../backend';
import { lostWritesContract } from '../contract/lost-writes';

export default defineHandlers(lostWritesContract, ({ workspace, notices }) => {
  const lostWrites = new LostWrites(workspace.folders.state, notices.raise);
  return {
    record: (_, emit) => lostWrites.watch(emit),
    dismiss: (seen) => lostWrites.dismiss(seen).then(() => lostWrites.read()),
  };
});
