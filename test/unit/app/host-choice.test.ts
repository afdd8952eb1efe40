import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diagnose } from '../../../electron/app/diagnosis';
import { chooseHost, isDemo } from '../../../electron/app/host-choice';
import { FsError } from '../../../electron/base/errors';
import { STATUS } from '../../../electron/shfl/status';
import { temporaryFolder } from '../../support/host';

const pci = (vendor, device) => ({
  'sys/bus/pci/devices/0000:00:04.0/vendor': `${vendor}\n`,
  'sys/bus/pci/devices/0000:00:04.0/device': `${device}\n`,
});
const GUEST = pci('0x80ee', '0xcafe');
const DEVICE = { kind: 'device', path: '/dev/vboxuser' } as const;

describe('choosing', () => {
  test.each([GUEST, { 'dev/vboxuser': '' }])('a guest never gets the demo (%#)', (machine) => {
    expect(chooseHost({ shares: [] }, temporaryFolder(machine))).toEqual(DEVICE);
  });

  test.each([{}, pci('0x80ee', '0xbeef')])('any other machine does (%#)', (machine) => {
    expect(isDemo(chooseHost({ shares: [] }, temporaryFolder(machine)))).toBe(true);
  });

  test('--share means the embedded host, in a guest too', () => {
    const root = temporaryFolder(GUEST);
    expect(chooseHost({ shares: [`a=${root},ro`] }, root)).toEqual({
      kind: 'embedded',
      shares: [{ name: 'a', directory: root, readOnly: true }],
    });
  });

  test.each([
    ['device', DEVICE],
    ['device:/dev/vboxguest', { kind: 'device', path: '/dev/vboxguest' }],
    ['unix:/run/a:b', { kind: 'unix', path: '/run/a:b' }],
  ])('--host %s', (host, expected) => expect(chooseHost({ host, shares: [] })).toEqual(expected));

  test.each([
    [{ host: 'unix:', shares: [] }, 'no such host'],
    [{ host: 'device', shares: ['a=/'] }, 'Only the embedded host'],
    [{ shares: ['a=/', 'A=/'] }, 'Two shares'],
    [{ shares: ['a=/dev/null'] }, 'no folder /dev/null'],
  ])('%j is refused', (words, cause) => expect(() => chooseHost(words)).toThrow(cause));
});

describe('diagnosis', () => {
  const failure = (code, status?) => new FsError(code, { operation: 'open', status });

  test('a missing device means no guest, or no driver', () => {
    const on = (machine) => diagnose(DEVICE, failure('ENOENT'), temporaryFolder(machine));
    expect(on({}).kind).toBe('not-a-guest');
    expect(on(GUEST)).toMatchObject({ kind: 'no-driver', commands: ['sudo modprobe vboxguest'] });
    expect(on({ ...GUEST, 'sys/module/vboxguest': null }).cause).toContain('is loaded, but');
  });

  test('a device for its owner only gets a udev rule for a group, and the warning', () => {
    const path = join(temporaryFolder({ vboxuser: '' }), 'vboxuser');
    chmodSync(path, 0o600);
    const { kind, cause, commands, warning } = diagnose({ kind: 'device', path }, failure('EACCES'));
    expect([kind, cause]).toEqual(['no-permission', expect.stringContaining('mode 0600')]);
    expect(commands.join('\n')).toMatch(/KERNEL=="vboxuser".*GROUP="vboxsf", MODE="0660"/);
    expect(warning).toContain('reaches every share');
  });

  test('a host without the service is told from one that is not there', () => {
    expect(diagnose(DEVICE, failure('EPROTO', STATUS.HGCM_SERVICE_NOT_FOUND)).kind).toBe('no-service');
    expect(diagnose({ kind: 'unix', path: '/s' }, failure('ECONNREFUSED')).cause).toContain('Nothing is serving');
  });
});
