import { findFolderRules } from '../../jobs/rename/folder-rules';
import { throwIfAborted } from '../../jobs/search/walk';
import { listFolderWithinLimit } from '../../jobs/work/limits';
import { formatLocation, nameOf } from '../../volumes/location';
import { withFolder } from '../../volumes/volume';
import { defineHandlers } from '../backend';
import { renamingContract } from '../contract/renaming';

export default defineHandlers(renamingContract, ({ workspace: { resolve, jobs } }) => ({
  survey: async (location, signal) =>
    withFolder(await resolve(location), async (folder) => {
      const names: string[] = [];
      for await (const { entries } of listFolderWithinLimit(folder)) {
        throwIfAborted(signal, 'list', formatLocation(location));
        for (const { name } of entries) names.push(name);
      }
      return { rules: await findFolderRules(folder, names), names: names.join('/') };
    }),
  async rename(request) {
    const { summary } = await jobs.finished(jobs.add({ kind: 'rename-several', ...request }));
    return summary?.results.map(nameOf) ?? [];
  },
}));
