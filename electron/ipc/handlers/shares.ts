import { dirname } from 'node:path';
import { NOT_A_GUEST } from '../../app/diagnosis';
import { isGuest } from '../../app/guest';
import { describeHost, isDemo } from '../../app/host-choice';
import { defineHandlers } from '../backend';
import { sharesContract } from '../contract/shares';
import { guestPlaces } from '../guest-places';

const CUT_OFF_POLL_MS = 250;

export default defineHandlers(sharesContract, ({ workspace }) => {
  // Connects while the page is still loading.
  void workspace.status();
  const demo = isDemo(workspace.host);

  return {
    async status() {
      const { shares, diagnosis } = await workspace.status();
      return {
        host: describeHost(workspace.host),
        demo,
        shares: shares.map(({ name, writable }) => {
          const volume = workspace.mounts.get(name);
          return {
            name,
            connected: volume !== undefined,
            hostWritable: writable,
            readOnly: !writable || !!volume?.capabilities.readOnly,
          };
        }),
        diagnosis: diagnosis ?? (demo && !isGuest() ? NOT_A_GUEST : undefined),
      };
    },
    changed(_, emit) {
      const stops = [workspace.watchShares(() => emit(undefined)), workspace.mounts.onChange(emit)];
      return () => stops.forEach((stop) => stop());
    },
    cutOff(_, emit) {
      let last: boolean | undefined;
      const report = () => last !== workspace.session.isCutOff && emit((last = workspace.session.isCutOff));
      const timer = setInterval(report, CUT_OFF_POLL_MS);
      report();
      return () => clearInterval(timer);
    },
    async freeSpace(location) {
      const { volume, path } = await workspace.resolve(location);
      const { totalBytes, availableBytes } = await volume.statfs(path);
      return { totalBytes, availableBytes };
    },
    guestPlaces: () => guestPlaces(dirname(workspace.folders.config)),
  };
});
