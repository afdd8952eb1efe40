import type { Account } from '../vboxsf/options/accounts';
import { printMountOptions } from '../vboxsf/options/print';
import { editOptions, readForm, type FieldChanges } from './option-form';

export interface Preset {
  name: string;
  description: string;
  /** It leaves all other options alone. */
  changes: FieldChanges;
}

const WEB_SERVER_GROUPS = ['www-data', 'apache', 'http', 'nginx', 'www'];
const SHARING_GROUPS = ['vboxsf', 'users', 'staff'];
const NEUTRAL: FieldChanges = { uid: '', gid: '', dmode: '', fmode: '', dmask: '', fmask: '', ro: false };

/** `groups` are the guest's. Under each preset the user stays the owner. */
export function accessPresets(groups: readonly Account[]): Preset[] {
  const firstOf = (names: string[]) => names.find((name) => groups.some((group) => group.name === name));
  const [sharing, web] = [firstOf(SHARING_GROUPS), firstOf(WEB_SERVER_GROUPS)];
  return [
    {
      name: 'As on the host',
      description: "You own everything, with the host's own permissions.",
      changes: NEUTRAL,
    },
    {
      name: 'Just me',
      description: 'You own everything, and other accounts get nothing.',
      changes: { ...NEUTRAL, dmask: '077', fmask: '077' },
    },
    {
      name: 'Shared with a group',
      description: `You and ${sharing ? `the group ${sharing}` : 'your group'} can read and write.`,
      changes: { ...NEUTRAL, gid: sharing ?? '', dmode: '770', fmode: '660' },
    },
    {
      name: 'Web server',
      description: `You and ${web ? `the group ${web}` : 'your group'} can write, and everyone can read.`,
      changes: { ...NEUTRAL, gid: web ?? '', dmode: '775', fmode: '664' },
    },
    {
      name: 'Read-only',
      description: 'Nothing in the share can be changed through Gangway.',
      changes: { ...NEUTRAL, ro: true },
    },
  ];
}

export const DEVELOPMENT_PRESET: Preset = {
  name: 'Development',
  description: 'Turns on all that npm, Python, Git and hot reload need.',
  changes: { nowatch: false, mfsymlinks: true, metadata: true, noexec: false, follow_symlinks: false },
};

/** By what the options mean, so `umask=77` is "Just me" too. */
export function isInEffect({ changes }: Preset, optionText: string): boolean {
  const meaning = (text: string) => printMountOptions(readForm(text).options);
  return meaning(editOptions(optionText, changes)) === meaning(optionText);
}
