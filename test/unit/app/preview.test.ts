import { expect, test } from 'vitest';
import { previewOptions } from '../../../electron/app/preview';
import { parseMountOptions } from '../../../electron/vboxsf/options/parse';

const SAMPLE = [
  { name: '', hostMode: 0o40755 },
  { name: 'é', hostMode: 0o100644 },
  { name: 'locked on the host', hostMode: 0o100400 },
];
const USER = { uid: 1000, gids: [1000, 50] };

test.each([
  ['', 'write write read', undefined],
  ['ro', 'read read read', undefined],
  ['nls=ascii', 'write hidden read', undefined],
  ['uid=0,gid=50,dmode=770,fmode=660', 'write write write', undefined],
  ['uid=0,gid=999,dmode=0770,fmode=0770', 'none none none', 'With uid=0 you could not open the share.'],
  ['dmode=666', 'none none none', 'With dmode=666 you could not open the share.'],
  ['fmask=777', 'write none none', 'With fmask=777 you could not open “é”.'],
  ['umask=222', 'read read read', 'With umask=222 you could not change the share.'],
  ['umask=222,ro', 'read read read', undefined],
])('an ordinary user under %j', (text, access, lockOut) => {
  const preview = previewOptions(SAMPLE, parseMountOptions('uid=1000,gid=1000', text), USER);
  expect([preview.rows.map((row) => row.access).join(' '), preview.lockOut]).toEqual([access, lockOut]);
});
