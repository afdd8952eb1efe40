// Earlier releases copied what was dragged or put on the clipboard to `staging/RUN/BATCH/N/NAME`, and noted nowhere what
// it was a copy of. After a crash the copies are still there, and a program may have saved to one.
import { FsError, hasCode, ignoring, stated } from '../../base/errors';
import { baseName } from '../../volumes/location';
import { lstatIfPresent, parentPlace, withFolder, type FileInfo, type Place } from '../../volumes/volume';
import { flatten, itemsIn, removeItems, type Item } from './copy-folder';

/** A copy kept its original's mtime, and the batch's folder got its name after the last copy was made. */
const wasSavedTo = (file: FileInfo, batch: FileInfo): boolean =>
  file.mtimeNs >= batch.mtimeNs || (file.ctimeNs ?? 0n) > (batch.ctimeNs ?? 0n);

function savedIn({ name, stat, inside }: Item): string[] {
  if (name === 'journal' || name.endsWith('.partial')) return [];
  if (stat.type !== 'directory') return [name];
  return flatten(inside, `${name}/`)
    .filter((entry) => entry.stat.type === 'file' && wasSavedTo(entry.stat, stat))
    .map((entry) => entry.name);
}

/** Removes each batch that nobody has saved to. Gives a notice about the others, which stay where they are. */
export async function clearOldStaging(staging: Place): Promise<FsError | undefined> {
  const found = await lstatIfPresent(staging);
  if (!found) return undefined;
  const saved: string[] = [];
  await withFolder(staging, async (folder) => {
    for (const run of await itemsIn(folder)) {
      const untouched = run.inside.filter((batch) => savedIn(batch).length === 0);
      for (const batch of run.inside) for (const name of savedIn(batch)) saved.push(`${run.name}/${name}`);
      if (run.stat.type !== 'directory') continue;
      await removeItems(folder, [{ ...run, inside: untouched }]).catch((error: unknown) => {
        // The run keeps a batch, a save came meanwhile, or a copied folder is read-only.
        if (!hasCode(error, 'ENOTEMPTY', 'ESTALE', 'EACCES')) throw error;
      });
    }
  });
  const [first] = saved;
  if (first === undefined) {
    const name = baseName(staging.path);
    await withFolder(parentPlace(staging), (parent) => parent.remove(name, found)).catch(ignoring('ENOTEMPTY'));
    return undefined;
  }
  const others = saved.length > 1 ? ` So were ${saved.length - 1} more in ${staging.path}.` : '';
  const reason = stated(
    `It is a copy that was saved to after an earlier Gangway handed it out, and its original is not known.${others}`,
    'Move it to where it belongs, or delete it.',
  );
  return new FsError('EEXIST', { operation: 'send back', path: `${staging.path}/${first}`, reason });
}
