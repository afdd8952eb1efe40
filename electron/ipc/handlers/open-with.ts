import { join } from 'node:path';
import { mountedPath } from '../../app/mounted-path';
import type { Workspace } from '../../app/workspace';
import { FsError } from '../../base/errors';
import { desktopEnvironment, launch } from '../../documents/applications/launch';
import { WorkingCopies } from '../../documents/working-copies/working-copies';
import { freeNameIn } from '../../jobs/work/names';
import { childOf, nameOf, parentOf } from '../../volumes/location';
import { formatPlace, locationOf, withFolder, type Place } from '../../volumes/volume';
import { defineHandlers } from '../backend';
import { openWithContract } from '../contract/open-with';
import { withProgress } from '../progress';

/** Where other programs can reach the file itself, if anywhere. */
async function guestPathOf({ volume, path }: Place, { mounts }: Workspace): Promise<string | undefined> {
  if (volume.capabilities.guestPaths) return path;
  // Links are resolved here: the kernel would follow one out of the share, into the guest's disk.
  return mountedPath(mounts.ownMounts, locationOf({ volume, path: await volume.realpath(path) }));
}

export default defineHandlers(openWithContract, ({ workspace, notices, saves, beforeClose }) => {
  const { resolve, local, folders } = workspace;
  const copies = new WorkingCopies(join(folders.state, 'working-copies'), {
    resolve,
    local,
    saves,
    onNotice: notices.raise,
  });
  const restored = copies.restore().catch(notices.raise);
  beforeClose(() => restored.then(() => copies.close()));

  return {
    async applications(location) {
      const { applicationsFor } = await import('../../documents/applications/applications');
      return applicationsFor(await resolve(location), desktopEnvironment());
    },
    open: ({ location, command }, signal) =>
      withProgress(async (report) => {
        const place = await resolve(location);
        if ((await place.volume.stat(place.path)).type !== 'file') {
          throw new FsError('EINVAL', { operation: 'open', path: formatPlace(place), reason: { kind: 'not-regular' } });
        }
        await restored;
        const onProgress = (doneBytes: number, totalBytes: number) => report(doneBytes / Math.max(1, totalBytes));
        const path = (await guestPathOf(place, workspace)) ?? (await copies.open(location, { signal, onProgress }));
        if (!signal.aborted) await launch(command, path, notices.raise);
      }),
    copies(_, emit) {
      emit(copies.list());
      return copies.onChange(() => emit(copies.list()));
    },
    async flush() {
      await copies.flush();
      return copies.list();
    },
    retry: (id) => copies.named(id).send(),
    overwrite: ({ id, found }) => copies.named(id).send({ found }),
    async keepBoth(id) {
      const copy = copies.named(id);
      const home = parentOf(copy.location);
      const name = await withFolder(await resolve(home), (folder) => freeNameIn(folder, nameOf(copy.location), 'file'));
      const location = childOf(home, name);
      await copy.sendAs(location);
      return location;
    },
    remove: ({ id, ...removal }) => copies.remove(id, removal),
  };
});
