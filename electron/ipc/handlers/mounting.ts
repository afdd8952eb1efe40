import { suggestedPoint } from '../../app/fuse-switch';
import { mountedPath } from '../../app/mounted-path';
import { openTerminal } from '../../app/terminal';
import { FsError, stated } from '../../base/errors';
import { explain } from '../../base/explain';
import { desktopEnvironment } from '../../documents/applications/launch';
import { Fusermount } from '../../fuse/fusermount';
import { formatLocation } from '../../volumes/location';
import { defineHandlers } from '../backend';
import { mountingContract } from '../contract/mounting';

export default defineHandlers(mountingContract, ({ workspace, mounting: fuseSwitch }) => {
  const { mounts } = fuseSwitch;

  return {
    async state({ share }) {
      const { fuse, mountPoint } = await workspace.settings.share(share);
      const unavailable = await Fusermount.find().then(() => undefined, explain);
      return { on: fuse, mountPoint: mountPoint || suggestedPoint(share), unavailable };
    },
    turnOn: ({ share, mountPoint }) => fuseSwitch.turnOn(share, mountPoint),
    turnOff: ({ share }) => fuseSwitch.turnOff(share),
    mounts(_, emit) {
      const report = () => emit(mounts.all().map(({ share, point }) => ({ share, point })));
      report();
      return mounts.onChange(report);
    },
    async inUse() {
      const all = await Promise.all(
        mounts.all().map(async (fuse) => ({ point: fuse.point, users: await fuse.users() })),
      );
      return all.flatMap(({ point, users }) => (users === undefined ? [] : [{ point, users }]));
    },
    async openTerminal(location) {
      const folder = location.share === null ? location.path : mountedPath(workspace.mounts.ownMounts, location);
      if (folder !== undefined) return openTerminal(folder, desktopEnvironment());
      const reason = stated(
        'Other programs cannot reach it under that name.',
        "In the share's settings, turn on “Mount for other programs” and choose the character set utf8.",
      );
      throw new FsError('ENODEV', { operation: 'open a terminal in', path: formatLocation(location), reason });
    },
  };
});
