import { join } from 'node:path';
import { VersionedFile } from '../../base/versioned-file';
import type { Folder } from '../../volumes/folder';
import { childOf, nameOf, type Location } from '../../volumes/location';
import { withFolder } from '../../volumes/volume';
import { defineHandlers } from '../backend';
import { preferencesSchema, transfersContract, type TransferPreferences } from '../contract/transfers';
import { linkInto } from '../links';
import { answerByStoringLinks } from '../storing-links';

const DEFAULTS: TransferPreferences = { verify: false };

export default defineHandlers(transfersContract, ({ workspace, notices }) => {
  const { jobs, resolve, folders } = workspace;
  const file = new VersionedFile(
    join(folders.config, 'transfers.json'),
    { version: 1, parse: (stored) => preferencesSchema.parse(stored) },
    notices.raise,
  );
  let preferences = file.read().then((stored) => stored ?? DEFAULTS);
  let cleared: string[] = [];

  const inFolder = async (location: Location, work: (folder: Folder) => Promise<boolean>) =>
    withFolder(await resolve(location), work);

  return {
    async transfer({ operation, sources, folder, exclude }) {
      const isTop = sources.length === 1;
      const items = sources.map((source) => ({ source, target: childOf(folder, nameOf(source)), isTop }));
      return jobs.add({ kind: operation, items, onConflict: 'ask', verify: (await preferences).verify, exclude });
    },
    apply: ({ kind, sources }) =>
      jobs.add(kind === 'restore' ? { kind, sources, onConflict: 'ask' } : { kind, sources }),
    undo: ({ id }) => jobs.add({ kind: 'undo', jobId: id }),
    redo: ({ id }) => jobs.redo(id),
    retry: ({ id }) => jobs.retry(id),

    jobs(_, emit) {
      emit({ snapshots: jobs.list(), cleared });
      return jobs.onChange((snapshot) => emit({ snapshots: [snapshot] }));
    },
    control: ({ id, action }) => jobs[action](id),
    answer: ({ id, ...answer }) =>
      answer.choice === 'store-links' ? answerByStoringLinks(workspace, id, answer) : jobs.answer(id, answer),
    vetName: ({ id, questionId, name }) => jobs.vetName(id, questionId, name),
    clear(ids) {
      cleared = [...cleared, ...ids].filter((id) => jobs.snapshot(id));
    },

    interrupted: () => jobs.interrupted(),
    resumeInterrupted: ({ id }) => jobs.resumeInterrupted(id),
    discardInterrupted: ({ id }) => jobs.discardInterrupted(id),

    preferences: () => preferences,
    async setPreferences(chosen) {
      // The choice holds for this run even if it cannot be stored.
      preferences = Promise.resolve(chosen);
      await file.update(() => chosen);
    },

    async link({ sources, folder }) {
      const links = [];
      for (const source of sources)
        links.push(childOf(folder, await linkInto(await resolve(folder), await resolve(source))));
      return links;
    },
    onSameDisk: ([a, b]) => inFolder(a, (one) => inFolder(b, (other) => Promise.resolve(one.canRenameInto(other)))),
  };
});
