import { explain } from '../base/explain';
import { queued } from '../base/queued';
import { NS_PER_MS } from '../base/units';
import { listWithinLimit } from '../jobs/work/limits';
import { digestOf } from '../vboxsf/watch/until-changed';
import type { EntryBatch, Place } from '../volumes/volume';
import type { ListingPage } from './contract/browsing';

/** The page takes in this many between two frames. */
const PAGE_ENTRIES = 500;
const MAX_PROBLEMS_PER_BATCH = 100;

function* pagesOf({ entries, problems }: EntryBatch): Generator<ListingPage> {
  for (let start = 0; start === 0 || start < entries.length; start += PAGE_ENTRIES) {
    const slice = entries.slice(start, start + PAGE_ENTRIES);
    const page: ListingPage = {
      names: slice.map(({ name }) => name).join('/'),
      modes: new Uint32Array(slice.length),
      uids: new Uint32Array(slice.length),
      sizesBytes: new Float64Array(slice.length),
      mtimesMs: new Float64Array(slice.length),
      digest: digestOf(slice),
      problems: start === 0 ? problems.slice(0, MAX_PROBLEMS_PER_BATCH).map(explain) : [],
    };
    slice.forEach(({ stat }, index) => {
      page.modes[index] = stat.mode;
      page.uids[index] = stat.uid;
      page.sizesBytes[index] = stat.sizeBytes;
      page.mtimesMs[index] = Number(stat.mtimeNs / NS_PER_MS);
    });
    yield page;
  }
}

/**
 * The host outruns the window, so entries wait as pages, which take a tenth of the memory. A failure overtakes them:
 * the window would show none of them beside it.
 */
export async function* listInPages(folder: Place): AsyncIterable<ListingPage> {
  let hasFailed = false;
  const pages = queued<ListingPage>(async (put) => {
    try {
      for await (const batch of listWithinLimit(folder)) if (![...pagesOf(batch)].every(put)) return;
    } catch (error) {
      hasFailed = true;
      throw error;
    }
  });
  for await (const page of pages) if (!hasFailed) yield page;
}
