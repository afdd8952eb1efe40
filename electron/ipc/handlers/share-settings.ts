import { findHostTraits } from '../../app/host-traits';
import { previewOptions, sampleShare } from '../../app/preview';
import { exportMount } from '../../settings/export-mount';
import { findMountsInTable, findPastedMounts } from '../../settings/import-mounts';
import { editOptions, readForm } from '../../settings/option-form';
import { presets } from '../../settings/presets';
import { isSameShare } from '../../settings/share-names';
import { processCredentials } from '../../vboxsf/attributes';
import { localAccounts } from '../../vboxsf/options/accounts';
import { CHARSETS } from '../../vboxsf/options/charsets';
import { parseMountOptions, readMountOptions } from '../../vboxsf/options/parse';
import { printMountOptions } from '../../vboxsf/options/print';
import { defineHandlers } from '../backend';
import { shareSettingsContract } from '../contract/share-settings';

const STATISTICS_INTERVAL_MS = 500;

export default defineHandlers(shareSettingsContract, ({ workspace }) => {
  const { mounts, settings } = workspace;
  const overrides = workspace.setup.options ?? '';

  return {
    choices() {
      const [users, groups] = [localAccounts('user'), localAccounts('group')];
      return {
        users,
        groups,
        charsets: CHARSETS,
        presets: presets(groups),
        defaults: parseMountOptions(''),
        overrides,
      };
    },
    async state({ share }) {
      const { shares } = await workspace.status();
      const mount = mounts.get(share)?.mount;
      return {
        settings: await settings.share(share),
        info: shares.find(({ name }) => isSameShare(name, share)),
        mountedWith: mount && printMountOptions(mount.options),
      };
    },
    hostTraits: ({ share }) => findHostTraits(workspace.session, share),
    sample: ({ share }) => sampleShare(workspace, share),
    review({ text, changes, sample, hostWritable }) {
      const form = readForm(Object.keys(changes).length > 0 ? editOptions(text, changes) : text);
      const { options } = readMountOptions(form.text, overrides);
      const readOnly = options.readOnly || !hostWritable;
      return { form, preview: previewOptions(sample, { ...options, readOnly }, processCredentials()) };
    },
    apply: ({ share, options }) => mounts.apply(share, options),
    setMountAtStart: ({ share, on }) => settings.updateShare(share, { mountAtStart: on }),
    setAside: () => settings.setAside(),
    unmount: ({ share }) => mounts.unmount(share),
    statistics({ share }, emit) {
      const report = () => emit(mounts.get(share)?.mount.statistics());
      const timer = setInterval(report, STATISTICS_INTERVAL_MS);
      report();
      return () => clearInterval(timer);
    },
    // LIBMOUNT_FSTAB is how mount(8) itself is pointed at another table.
    guestMounts: (source) =>
      findMountsInTable(source === 'fstab' ? (process.env.LIBMOUNT_FSTAB ?? '/etc/fstab') : '/proc/self/mounts'),
    pastedMounts: findPastedMounts,
    export: exportMount,
  };
});
