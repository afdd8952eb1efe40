// A guard that expects an out-of-date version refuses a file that nobody has touched since it was planned.
import type { Folder } from '../../volumes/folder';
import type { Entry } from '../../volumes/volume';
import { isHostAway } from '../work/failures';
import { FILES_AT_ONCE } from '../work/job';
import { Lanes } from '../work/lanes';

/** The entries, with each file as it is now. One that cannot be found stays as listed, for its guard to report. */
export async function withTrueVersions(folder: Folder, listed: Entry[]): Promise<Entry[]> {
  if (!folder.capabilities.listingsLag) return listed;
  const entries = listed.map((entry) => ({ ...entry }));
  const files = entries.filter(({ stat }) => stat.type === 'file');
  await new Lanes(FILES_AT_ONCE).each(files, async (entry) => {
    const found = await folder.look(entry.name).catch((error: unknown) => {
      if (isHostAway(error)) throw error;
    });
    if (found?.type === 'file' || found?.isStoredLink) entry.stat = found;
  });
  return entries;
}
