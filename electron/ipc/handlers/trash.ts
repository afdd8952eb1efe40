import type { Explanation } from '../../base/explain';
import { formatLocation, parentOf, type Location } from '../../volumes/location';
import { defineHandlers } from '../backend';
import { trashContract } from '../contract/trash';
import { lacksTrash } from '../lacks-trash';

/** Past this many, an entry that a trash takes speaks for the rest of its folder. The job still checks each one. */
const MAX_EXAMINED = 100;

export default defineHandlers(trashContract, ({ workspace: { jobs, mounts } }) => ({
  async sort(sources) {
    const accepted: Location[] = [];
    const refused: Location[] = [];
    const soundFolders = new Set<string>();
    let why: Explanation | undefined;
    for (const [index, source] of sources.entries()) {
      const folder = formatLocation(parentOf(source));
      const obstacle = index >= MAX_EXAMINED && soundFolders.has(folder) ? undefined : await jobs.trash.whyNot(source);
      if (lacksTrash(obstacle)) {
        why ??= obstacle;
        refused.push(source);
      } else {
        soundFolders.add(folder);
        accepted.push(source);
      }
    }
    return { accepted, refused, why };
  },
  list: () => jobs.trash.list(mounts.all().map(({ mount }) => mount.share.name)),
}));
