import { FsError, ignoring } from '../../base/errors';
import { isHiddenName } from '../../base/hidden-names';
import type { JobRequest } from '../../jobs/types';
import { localAccounts } from '../../vboxsf/options/accounts';
import { childOf, joinPath, parentOf } from '../../volumes/location';
import { withFolder, type Volume } from '../../volumes/volume';
import { defineHandlers } from '../backend';
import { browsingContract, type LinkInfo } from '../contract/browsing';
import { RemoteError } from '../contract/core/wire';
import { untilOutdated } from '../folder-changes';
import { targetToShow } from '../links';
import { listInPages } from '../listing-pages';
import { vetName } from '../vet-name';

const MAX_COMPLETIONS = 50;
/** Completion runs at every key, so it looks at only the start of a huge folder. */
const MAX_ENTRIES_TO_COMPLETE_FROM = 10_000;

async function describeLink(volume: Volume, path: string): Promise<LinkInfo | undefined> {
  const target = await targetToShow({ volume, path }).catch(ignoring('ENOENT', 'EINVAL', 'EACCES', 'EILSEQ'));
  if (target === undefined) return undefined;
  try {
    return { target, leadsTo: (await volume.stat(path)).type === 'directory' ? 'folder' : 'file' };
  } catch (error) {
    if (!(error instanceof FsError)) throw error;
    return { target, leadsTo: error.reason?.kind === 'link-leaves-share' ? 'outside' : 'nothing' };
  }
}

export default defineHandlers(browsingContract, ({ workspace: { resolve, jobs } }) => {
  /** As a job, so that it can be undone. */
  async function runJob(request: JobRequest): Promise<void> {
    const { id, state, summary } = await jobs.finished(jobs.add(request));
    if (state === 'done') return;
    jobs.dismiss(id);
    const [failure] = summary?.failures ?? [];
    throw failure ? new RemoteError(failure) : new FsError('ECANCELED', { operation: 'finish' });
  }

  return {
    async *list(location) {
      yield* listInPages(await resolve(location));
    },
    untilOutdated: async ({ folder, ...seen }, signal) => untilOutdated(await resolve(folder), seen, signal),
    async links({ folder, names }, signal) {
      const { volume, path } = await resolve(folder);
      const links = [];
      for (const name of names) if (!signal.aborted) links.push(await describeLink(volume, joinPath(path, name)));
      return links;
    },
    async isFolder(location) {
      const { volume, path } = await resolve(location);
      const { type } = await volume.fresh.stat(path).catch((error: unknown) => {
        throw error instanceof FsError ? error.with({ operation: 'open' }) : error;
      });
      return type === 'directory';
    },
    async complete({ folder, prefix }, signal) {
      const { volume, path } = await resolve(folder);
      const fold = (name: string): string => name.normalize().toLowerCase();
      const fits = (name: string): boolean => fold(name).startsWith(fold(prefix)) && (!!prefix || !isHiddenName(name));
      const names: string[] = [];
      let seen = 0;
      for await (const { entries } of volume.list(path)) {
        for (const { name, stat } of entries) if (stat.type === 'directory' && fits(name)) names.push(name);
        seen += entries.length;
        if (signal.aborted || seen >= MAX_ENTRIES_TO_COMPLETE_FROM) break;
      }
      return names.sort().slice(0, MAX_COMPLETIONS);
    },
    userNames: () => localAccounts('user').map(({ id, name }) => [id, name]),
    touched: (_, emit) => jobs.onChange(({ summary }) => summary && emit()),

    vetName: async (question) => withFolder(await resolve(question.folder), (folder) => vetName(folder, question)),
    async rename({ source, name }) {
      await runJob({ kind: 'rename', source, name });
      return childOf(parentOf(source), name);
    },
    async makeFolder({ folder, name }) {
      await runJob({ kind: 'mkdir', target: childOf(folder, name) });
      return childOf(folder, name);
    },
    async makeFile({ folder, name }) {
      const { volume, path } = await resolve(childOf(folder, name));
      await (await volume.create(path, 0o666)).close();
      return childOf(folder, name);
    },
    async makeLink({ folder, name, target }) {
      const { volume, path } = await resolve(childOf(folder, name));
      await volume.symlink(target, path);
      return childOf(folder, name);
    },
  };
});
