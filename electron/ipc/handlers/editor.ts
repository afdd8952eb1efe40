import { join } from 'node:path';
import { revisionAfter } from '../../documents/contents';
import { Drafts } from '../../documents/text/drafts';
import { freeNameIn } from '../../jobs/work/names';
import { childOf, nameOf, parentOf } from '../../volumes/location';
import { withFolder } from '../../volumes/volume';
import { defineHandlers } from '../backend';
import { editorContract } from '../contract/editor';

/** Detecting character sets is not needed to start. */
const textFiles = () => import('../../documents/text/text-file');

export default defineHandlers(editorContract, ({ workspace: { resolve, folders }, notices, saves, beforeClose }) => {
  const drafts = new Drafts(join(folders.state, 'drafts'), notices.raise);
  const writing = new Set<Promise<unknown>>();
  beforeClose(() => Promise.allSettled(writing));

  /** Quitting waits for it. */
  function finishing<T>(write: Promise<T>): Promise<T> {
    writing.add(write);
    return write.finally(() => writing.delete(write));
  }

  return {
    open: async ({ location, encoding }) => (await textFiles()).openText(await resolve(location), encoding),
    preview: async (location) => (await textFiles()).previewText(await resolve(location)),
    save: ({ location, expected, ...contents }) =>
      finishing(textFiles().then(async ({ saveText }) => saveText(await resolve(location), contents, expected, saves))),
    newerVersion: async ({ location, known }) => revisionAfter(await resolve(location), known),
    async freeName(location) {
      const home = parentOf(location);
      return childOf(
        home,
        await withFolder(await resolve(home), (folder) => freeNameIn(folder, nameOf(location), 'file')),
      );
    },
    drafted: () => drafts.locations(),
    readDraft: (location) => drafts.read(location),
    keepDraft: (draft) => finishing(drafts.keep(draft)),
    discardDraft: (location) => finishing(drafts.discard(location)),
  };
});
