import { hasCode } from '../../base/errors';
import { explain } from '../../base/explain';
import { NS_PER_MS } from '../../base/units';
import { search } from '../../jobs/search/search';
import type { Found } from '../../jobs/search/search';
import type { Volume } from '../../volumes/volume';
import { defineHandlers } from '../backend';
import { searchContract, type Hit } from '../contract/search';

async function hitOf(volume: Volume, { path, stat, line }: Found): Promise<Hit> {
  const target = stat.type === 'symlink' ? await volume.stat(path).catch(() => stat) : stat;
  return {
    location: { share: volume.share, path },
    type: stat.type,
    isFolder: target.type === 'directory',
    sizeBytes: stat.sizeBytes,
    mtimeMs: Number(stat.mtimeNs / NS_PER_MS),
    line,
  };
}

export default defineHandlers(searchContract, ({ workspace: { resolve } }) => ({
  async *find({ folder, name, content, matchCase, exclude }, signal) {
    const root = await resolve(folder);
    const query = { [/[*?]/.test(name) ? 'glob' : 'name']: name, content, matchCase, exclude };
    for await (const { entries, problems } of search(root, query, signal)) {
      const hits = [];
      for (const entry of entries) if (entry.path !== root.path) hits.push(await hitOf(root.volume, entry));
      yield { hits, problems: problems.map(explain) };
    }
  },
  async areGone(locations, signal) {
    const answers = [];
    for (const location of locations) {
      if (signal.aborted) break;
      const { volume, path } = await resolve(location);
      answers.push(
        await volume.lstat(path).then(
          () => false,
          (error: unknown) => hasCode(error, 'ENOENT', 'ENOTDIR'),
        ),
      );
    }
    return answers;
  },
}));
