import { findHostTraits } from '../../app/host-traits';
import { previewOptions, sampleShare } from '../../app/preview';
import { homeFolder } from '../../base/xdg';
import { exportMount } from '../../settings/export-mount';
import { findMountsInTable, findPastedMounts } from '../../settings/import-mounts';
import { editOptions, readForm } from '../../settings/option-form';
import { accessPresets, DEVELOPMENT_PRESET, isInEffect } from '../../settings/presets';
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
        presets: accessPresets(groups),
        development: DEVELOPMENT_PRESET,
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
        optionsInEffect: mount && printMountOptions(mount.options),
      };
    },
    hostTraits: ({ share }) => findHostTraits(workspace.session, share),
    sample: ({ share }) => sampleShare(workspace, share),
    review({ text, changes, sample, hostWritable }) {
      const form = readForm(Object.keys(changes).length > 0 ? editOptions(text, changes) : text);
      const { options } = readMountOptions(form.text, overrides);
      const readOnly = options.readOnly || !hostWritable;
      const presets = [...accessPresets(localAccounts('group')), DEVELOPMENT_PRESET];
      return {
        form,
        preview: previewOptions(sample, { ...options, readOnly }, processCredentials()),
        presetsInEffect: presets.flatMap((one) => (isInEffect(one, form.text) ? one.name : [])),
      };
    },
    apply: ({ share, options }) => mounts.apply(share, options),
    setAside: () => settings.setAside(),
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
    async kernelMountPoint({ share }) {
      const onHost = (await workspace.status()).shares.find(({ name }) => isSameShare(name, share))?.mountPoint;
      const imported = (await settings.share(share)).kernelMountPoint;
      return imported ?? (onHost?.startsWith('/') ? onHost : `/mnt/${share}`);
    },
    keepKernelMountPoint: ({ share, mountPoint }) =>
      settings.updateShare(share, {
        kernelMountPoint: mountPoint.replace(/^(~|\$HOME|\$\{HOME\})(?=\/)/, () => homeFolder()),
      }),
    export: exportMount,
  };
});
