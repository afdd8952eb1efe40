// A share's options as configuration for one of the two kernel drivers. Each refuses words that the other takes.
import { posix } from 'node:path';
import { FsError, stated } from '../base/errors';
import { octal, quoteForShell } from '../base/text';
import { isInert, PAGE_BYTES, type Choices } from '../vboxsf/options/catalog';
import { splitOptions, type Entry } from '../vboxsf/options/entries';
import { parseMountOptions, readMountOptions } from '../vboxsf/options/parse';
import type { MountOptions } from '../vboxsf/options/types';

export interface ExportRequest {
  share: string;
  mountPoint: string;
  options: string;
  driver: 'kernel' | 'oracle';
  format: 'fstab' | 'command' | 'systemd';
}

export interface Exported {
  text: string;
  /** Where it goes, and what the driver could not take. */
  notes: string[];
}

/** mount(8) keeps these to itself. They matter only in fstab. */
const FSTAB_WORD = /^(defaults|auto|noauto|nofail|nobootwait|_netdev|users?|nouser|owner|group|comment|x-.*)$/i;
const ORACLE_TAKES = /^(defaults|noauto|_netdev|relatime|(no)?dev|(no)?suid|convertcp|comment|x-.*)$/i;
/** With these, systemd lets other units depend on the mount. */
const HOLDS_UP_BOOT = /^x-(systemd\.required-by|initrd\.mount)$/;
const KERNEL_REFUSES = /^(tag|convertcp|nobootwait|seclabel|cache|maxiopages|dirbuf|dcachettl|inodettl)$/;

const option = (name: string, value: string | number | false | undefined) =>
  value === undefined || value === false ? [] : [`${name}=${value}`];

/** The owner and the ttl are always written, because the drivers' defaults are not ours. */
function driverOptions(driver: ExportRequest['driver'], options: MountOptions, choices: Choices): string[] {
  const { dcacheTtlMs, inodeTtlMs, nls } = options;
  const oracle = driver === 'oracle';
  return [
    options.readOnly ? 'ro' : 'rw',
    `uid=${options.uid}`,
    `gid=${options.gid}`,
    ...(['dmode', 'fmode', 'dmask', 'fmask'] as const).flatMap((name) => {
      const bits = choices[name];
      return option(name, bits !== undefined && octal(bits));
    }),
    ...(oracle && dcacheTtlMs !== inodeTtlMs
      ? [`dcachettl=${dcacheTtlMs}`, `inodettl=${inodeTtlMs}`]
      : [`ttl=${Math.min(dcacheTtlMs, inodeTtlMs)}`]),
    ...option(oracle ? 'iocharset' : 'nls', nls !== 'utf8' && nls),
    ...option('cache', oracle && choices.cache),
    ...option('maxiopages', oracle && choices.maxIoBytes && choices.maxIoBytes / PAGE_BYTES),
    ...option('dirbuf', oracle && choices.dirBufferBytes),
    ...(options.sync && !oracle ? ['sync'] : []),
    ...(options.exec ? [] : ['noexec']),
  ];
}

/** Without them, a share that the host has dropped stops the boot. Oracle's helper refuses `nofail`. */
function wordsThatSpareTheBoot(driver: ExportRequest['driver'], carried: string[]): string[] {
  if (driver === 'kernel') return ['nofail'];
  return carried.includes('noauto') ? [] : ['noauto', 'x-systemd.automount'];
}

function translate({ options: text, driver, format }: ExportRequest): { options: string; notes: string[] } {
  const options = parseMountOptions(text);
  const entries = splitOptions(text);
  const refused = ({ name }: Entry) =>
    driver === 'kernel' ? KERNEL_REFUSES.test(name) : (isInert(name) && !ORACLE_TAKES.test(name)) || name === 'sync';
  const carried = entries
    .filter((entry) => isInert(entry.name) && !refused(entry) && !HOLDS_UP_BOOT.test(entry.name))
    .filter(({ name }) => format === 'fstab' || !FSTAB_WORD.test(name))
    .map((entry) => entry.text);
  const bootWords = format === 'fstab' ? wordsThatSpareTheBoot(driver, carried) : [];
  const ours = Object.entries({
    'change events': options.watch,
    mfsymlinks: options.mfSymlinks,
    metadata: options.metadata,
  }).flatMap(([name, isOn]) => (isOn ? name : []));
  const leftOut = entries.filter(refused).map((entry) => entry.text);
  const notes = [
    leftOut.length > 0 && `Left out, because this driver does not take them: ${leftOut.join(', ')}.`,
    ours.length > 0 && `The kernel's drivers lack what only Gangway's mount has: ${ours.join(', ')}.`,
    bootWords.includes('x-systemd.automount') &&
      'The share is mounted at first use, so the guest boots without it too.',
    bootWords.includes('nofail') && "If /sbin/mount.vboxsf exists, choose Oracle's driver: that helper refuses nofail.",
    options.followSymlinks &&
      'follow_symlinks belongs to the module: put “options vboxsf follow_symlinks=1” in /etc/modprobe.d.',
  ].filter((note) => note !== false);
  // `user` and `users` mean noexec too.
  const needsExec =
    options.exec && entries.some(({ name }) => name === 'exec') && carried.some((word) => /^users?$/.test(word));
  // The carried words come first: `defaults` and `user` would undo a `ro` or `exec` before them.
  const words = [...carried, ...bootWords, ...driverOptions(driver, options, readMountOptions(text).choices)];
  if (needsExec) words.push('exec');
  return { options: [...new Set(words)].join(','), notes };
}

const escapeForFstab = (field: string) =>
  field.replace(/[ \t\\]|^#/g, (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`);

/** What `systemd-escape --path --suffix=mount` gives. A mount unit must have this name. */
function unitName(mountPoint: string): string {
  const hex = (character: string) => Array.from(Buffer.from(character), (byte) => `\\x${byte.toString(16)}`).join('');
  return `${mountPoint
    .slice(1)
    .replace(/^\.|[^\w:./]/gu, hex)
    .replaceAll('/', '-')}.mount`;
}

const refusal = (share: string, cause: string, remedy: string) =>
  new FsError('EINVAL', { operation: 'export the settings of', path: `${share}:`, reason: stated(cause, remedy) });

function systemdUnit(share: string, mountPoint: string, options: string): string {
  const value = (text: string) => {
    if (/^\s|[\s\\]$/.test(text)) {
      throw refusal(
        share,
        'A unit cannot hold a value that starts or ends with a space, or ends with a backslash.',
        'Export an fstab line instead.',
      );
    }
    return text.replaceAll('%', '%%');
  };
  return [
    '[Unit]',
    `Description=VirtualBox shared folder ${value(share)}`,
    '',
    '[Mount]',
    `What=${value(share)}`,
    `Where=${value(mountPoint)}`,
    'Type=vboxsf',
    `Options=${value(options)}`,
    '',
    '[Install]',
    'WantedBy=multi-user.target',
  ].join('\n');
}

export function exportMount(request: ExportRequest): Exported {
  const { share, driver, format } = request;
  const mountPoint = posix.normalize(request.mountPoint).replace(/\/$/, '');
  if (!mountPoint.startsWith('/')) {
    throw refusal(share, 'The mount point is not a folder below /.', 'Give a whole path, such as /mnt/shared.');
  }
  const { options, notes } = translate(request);
  if (/(?!\t)\p{Control}/u.test(share + mountPoint + options)) {
    throw refusal(share, 'A name or an option holds a control character.', 'Remove it.');
  }
  if (format === 'fstab') {
    const text = `${[share, mountPoint, 'vboxsf', options].map(escapeForFstab).join(' ')} 0 0`;
    return { text, notes: ['Add it to /etc/fstab.', ...notes] };
  }
  if (format === 'systemd') {
    const where = `Save it as /etc/systemd/system/${unitName(mountPoint)}, then enable it with systemctl.`;
    return { text: systemdUnit(share, mountPoint, options), notes: [where, ...notes] };
  }
  // -c: or a folder with the share's name in the working folder is taken for it. -i: passes over Oracle's helper.
  const flags = driver === 'kernel' ? ['-c', '-i'] : ['-c'];
  const words = ['sudo', 'mount', ...flags, '-t', 'vboxsf', '-o', options, '--', share, mountPoint];
  return { text: words.map(quoteForShell).join(' '), notes: ['The mount point must exist.', ...notes] };
}
