import * as z from 'zod/mini';
import type { HostTraits } from '../../app/host-traits';
import type { Preview, PreviewRow, SampleEntry } from '../../app/preview';
import type { Exported } from '../../settings/export-mount';
import type { FoundMount } from '../../settings/import-mounts';
import { FIELDS, type Field, type FieldChanges, type OptionForm } from '../../settings/option-form';
import type { Preset } from '../../settings/presets';
import type { ShareSettings } from '../../settings/settings';
import type { MountStatistics } from '../../vboxsf/mount';
import type { Account } from '../../vboxsf/options/accounts';
import type { ShareInfo } from '../../vboxsf/types';
import { call, defineContract, event } from './core/define';
import { textSchema } from './schemas';

export type {
  Exported,
  Field,
  FieldChanges,
  FoundMount,
  MountStatistics,
  Preset,
  Preview,
  PreviewRow,
  SampleEntry,
  ShareInfo,
};

/** What the form offers. */
export interface FormChoices {
  users: Account[];
  groups: Account[];
  charsets: readonly string[];
  presets: Preset[];
  development: Preset;
  defaults: OptionForm['options'];
  /** What `-o` puts on top of every share's options in this run. */
  overrides: string;
}

export interface ShareState {
  settings: ShareSettings;
  /** Undefined while the host does not offer the share. */
  info: ShareInfo | undefined;
  /** Printed back. Undefined until the window has opened the share. */
  optionsInEffect: string | undefined;
}

export interface Review {
  form: OptionForm;
  preview: Preview;
  presetsInEffect: string[];
}

const share = z.object({ share: textSchema.check(z.minLength(1)) });
/** The parser and the importer state their own limits, which are lower. */
const typedText = z.string().check(z.maxLength(1 << 24));

export const shareSettingsContract = defineContract('shareSettings', {
  choices: call(z.void()).gives<FormChoices>(),
  state: call(share).gives<ShareState>(),
  hostTraits: call(share).gives<HostTraits>(),
  sample: call(share).gives<SampleEntry[]>(),
  /** Makes the changes in the text, and says what the result would do. It stores nothing. */
  review: call(
    z.object({
      text: typedText,
      hostWritable: z.boolean(),
      changes: z.partialRecord(z.enum(FIELDS), z.union([typedText, z.boolean()])),
      sample: z.array(z.object({ name: textSchema, hostMode: z.int() })).check(z.maxLength(100)),
    }),
  ).gives<Review>(),
  apply: call(z.extend(share, { options: typedText })).gives(),
  /** For settings that cannot be used. Gives the file's new path, unless it has been repaired meanwhile. */
  setAside: call(z.void()).gives<string | undefined>(),
  /** Twice a second, with no call to the host. Undefined until the window has opened the share. */
  statistics: event(share).gives<MountStatistics | undefined>(),
  guestMounts: call(z.enum(['fstab', 'mounted'])).gives<FoundMount[]>(),
  pastedMounts: call(typedText).gives<FoundMount[]>(),
  /** Where an export puts the share, unless the user says otherwise. */
  kernelMountPoint: call(share).gives<string>(),
  keepKernelMountPoint: call(z.extend(share, { mountPoint: textSchema })).gives(),
  export: call(
    z.extend(share, {
      mountPoint: textSchema,
      options: typedText,
      driver: z.enum(['kernel', 'oracle']),
      format: z.enum(['fstab', 'command', 'systemd']),
    }),
  ).gives<Exported>(),
});
