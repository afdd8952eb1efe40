import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editOptions, readForm } from '../../../electron/settings/option-form';
import { accessPresets, DEVELOPMENT_PRESET, isInEffect } from '../../../electron/settings/presets';
import { localAccounts } from '../../../electron/vboxsf/options/accounts';
import { soundOptions } from '../../support/mount-options';

test.each([
  ['nofail,uid=1,gid=2,uid=3', { uid: 'root' }, 'nofail,uid=root,gid=2'],
  ['rw,iocharset=utf8', { ro: true, nls: 'cp437' }, 'ro,iocharset=cp437'],
  ['ro,ttl=5', { ro: false, ttl: '' }, ''],
  ['umask=022', { dmask: '077' }, 'dmask=077,fmask=022'],
  ['umask=022,fmask=1', { dmask: '' }, 'fmask=1'],
  ['bogus', { sync: true }, 'bogus,sync'],
])('%s with %j', (text, changes, expected) => expect(editOptions(text, changes)).toBe(expected));

test('an error shows at its fields, and a typed comma makes no second option', () => {
  const form = readForm(editOptions('umask=9,bogus', { uid: '5,ro' }));
  expect(form.errors.map(({ fields }) => fields)).toEqual([['dmask', 'fmask'], [], ['uid']]);
  expect(form).toMatchObject({ values: { uid: '5,ro', dmask: '9' }, options: { readOnly: false } });
});

test('an edit changes its own field and no other', () => {
  fc.assert(
    fc.property(
      soundOptions,
      fc.constantFrom('dmode', 'fmode', 'dmask', 'fmask'),
      fc.nat(0o777),
      (text, field, bits) => {
        const edited = readForm(editOptions(text, { [field]: bits.toString(8) }));
        expect(edited.options).toEqual({ ...readForm(text).options, [field]: bits, written: expect.anything() });
      },
    ),
  );
});

test.each([[localAccounts('group')], [[]]])('presets are sound on any guest, and keep other options (%#)', (groups) => {
  for (const { changes } of accessPresets(groups)) {
    expect(readForm(editOptions('uid=77,umask=777,ttl=9', changes))).toMatchObject({
      errors: [],
      warnings: [],
      options: { uid: process.geteuid(), inodeTtlMs: 9 },
    });
  }
});

test.each([
  ['', ['As on the host']],
  ['umask=77,ttl=0', ['Just me']],
  ['ro,metadata', ['Read-only']],
  ['mfsymlinks,metadata,watch', ['As on the host', 'Development']],
  ['mfsymlinks,metadata,nowatch,fmode=604', []],
])('under %j these presets are in effect: %j', (text, names) => {
  const inEffect = [...accessPresets([]), DEVELOPMENT_PRESET].filter((preset) => isInEffect(preset, text));
  expect(inEffect.map(({ name }) => name)).toEqual(names);
});
