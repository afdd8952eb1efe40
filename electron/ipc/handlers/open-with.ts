import { FsError } from '../../base/errors';
import { desktopEnvironment, launch } from '../../documents/applications/launch';
import { freeNameIn } from '../../jobs/work/names';
import { childOf, nameOf, parentOf } from '../../volumes/location';
import { formatPlace, withFolder } from '../../volumes/volume';
import { defineHandlers } from '../backend';
import { openWithContract } from '../contract/open-with';
import { withProgress } from '../progress';

export default defineHandlers(openWithContract, ({ workspace: { resolve }, notices, handout }) => {
  const { copies } = handout;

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
        const onProgress = (doneBytes: number, totalBytes: number) => report(doneBytes / Math.max(1, totalBytes));
        const { path } = await handout.target(location, { signal, onProgress });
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
    retry: (id) => copies.named(id).retry(),
    overwrite: ({ id, name, found }) => copies.named(id).withFile(name, (file) => file.send({ found })),
    keepBoth: ({ id, name }) =>
      copies.named(id).withFile(name, async (file) => {
        const [home, taken] = [parentOf(file.entry.location), nameOf(file.entry.location)];
        const free = await withFolder(await resolve(home), (folder) => freeNameIn(folder, taken, 'file'));
        await file.sendAs(childOf(home, free));
        return file.entry.location;
      }),
    giveUp: ({ id, name, rejected }) => copies.named(id).withFile(name, (file) => file.giveUp(rejected)),
    remove: ({ id, ...removal }) => copies.remove(id, removal),
  };
});
