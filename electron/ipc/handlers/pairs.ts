import { SavedPairs } from '../../app/keeping/saved-pairs';
import { defineHandlers } from '../backend';
import { pairsContract } from '../contract/pairs';

export default defineHandlers(pairsContract, ({ workspace, beforeClose }) => {
  let started: SavedPairs | undefined;
  const pairs = () => (started ??= new SavedPairs(workspace));
  beforeClose(() => started?.close());
  return {
    pairs: (_, emit) => pairs().watch(emit),
    save: ({ id, settings }) => pairs().save(settings, id),
    remove: ({ id }) => pairs().remove(id),
    setPaused: ({ id, isPaused }) => pairs().setPaused(id, isPaused),
    syncNow: ({ id }) => pairs().named(id).syncNow(),
    confirm: ({ id, stops }) => pairs().named(id).confirm(stops),
    undo: ({ id, runId }) => pairs().undo(id, runId),
    settle: ({ id, keptAs, choice }) => pairs().settle(id, keptAs, choice),
  };
});
