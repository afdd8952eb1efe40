import { barrierToOthers } from '../../app/mounting/other-accounts';
import { pointOf } from '../../app/mounting/points';
import { explain } from '../../base/explain';
import { Mutex } from '../../base/mutex';
import { Fusermount } from '../../fuse/fusermount';
import { mountsAtLogin } from '../../settings/settings';
import { defineHandlers } from '../backend';
import { mountingContract, type MountsStatus } from '../contract/mounting';

export default defineHandlers(mountingContract, ({ workspace: { settings }, mounting }) => {
  const { found } = mounting;
  const reporters = new Set<() => void>();
  const reportAll = () => reporters.forEach((report) => report());
  found.onChange(reportAll);

  /** A share that is mounted already stays where programs know it. */
  async function folderOf(share: string): Promise<string> {
    const stored = await settings.share(share);
    return (mountsAtLogin(stored) ? undefined : found.of(share)[0]?.point) ?? pointOf(share, stored);
  }

  async function status(): Promise<MountsStatus> {
    // Settings that cannot be read are reported where a share is opened.
    const stored = await settings.shares().catch(() => []);
    return {
      mounts: found.all().map(({ share, point, readOnly }) => ({ share, point, readOnly })),
      atLogin: stored.filter(mountsAtLogin).map(({ name }) => name),
    };
  }

  return {
    async state({ share }) {
      const [stored, mountPoint] = [await settings.share(share), await folderOf(share)];
      const [live] = found.of(share);
      const problem = await Fusermount.find().then(
        () => mounting.problemOf(share),
        (error: unknown) => error,
      );
      return {
        mounts: mountsAtLogin(stored) ? 'at-login' : stored.fuse ? 'when-connected' : 'on-demand',
        mountPoint,
        problem: problem ? explain(problem) : undefined,
        barrier: await barrierToOthers(live?.point ?? mountPoint, live?.isOpenToOthers),
      };
    },
    turnOn: async ({ share, mountPoint }) =>
      mounting.turnOn(share, mountPoint ?? (await folderOf(share))).finally(reportAll),
    turnOff: ({ share }) => mounting.turnOff(share).finally(reportAll),
    status(_, emit) {
      const inOrder = new Mutex();
      const report = () => void inOrder.run(() => status().then(emit));
      reporters.add(report);
      report();
      return () => void reporters.delete(report);
    },
  };
});
