import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FsError } from '../../../electron/base/errors';
import { explain, sentence } from '../../../electron/base/explain';
import { localAccounts } from '../../../electron/vboxsf/options/accounts';
import { optionsWithoutEffect, optionWarnings } from '../../../electron/vboxsf/options/advice';
import { CHARSETS } from '../../../electron/vboxsf/options/charsets';
import { nameCodec } from '../../../electron/vboxsf/options/name-codec';
import { parseMountOptions, readMountOptions } from '../../../electron/vboxsf/options/parse';
import { printMountOptions } from '../../../electron/vboxsf/options/print';
import { soundOptions } from '../../support/mount-options';

function refusal(text) {
  try {
    parseMountOptions(text);
  } catch (error) {
    expect(error).toMatchObject({ code: 'EINVAL' });
    return sentence(explain(error));
  }
  throw new Error(`${text} was accepted`);
}

const meaning = (options) => ({ ...options, written: undefined });

describe('parsing', () => {
  test('the defaults make the running user the owner', () => {
    expect(parseMountOptions('')).toMatchObject({
      uid: process.geteuid(),
      gid: process.getegid(),
      dmode: undefined,
      dcacheTtlMs: 200,
      inodeTtlMs: 200,
      cache: 'readwrite',
      nls: 'utf8',
      exec: true,
    });
  });

  test.each([
    [
      'rw,nodev,relatime,iocharset=utf8,uid=0,gid=999,dmode=0770,fmode=0770,tag=VBoxAutomounter',
      { uid: 0, gid: 999, dmode: 0o770, fmode: 0o770 },
    ],
    ['uid=1000,gid=1000,_netdev', { uid: 1000, gid: 1000 }],
    ['umask=0002,dmask=0002,fmask=0002,uid=1000,gid=1000', { dmask: 2, fmask: 2 }],
    ['dmode=666, fmode=666', { dmode: 0o666, fmode: 0o666 }],
    ['defaults,uid=1000,gid=1000,dmode=775,fmode=775,nofail,_netdev', { dmode: 0o775 }],
    ['dmask=077,umask=022,fmask=1', { dmask: 0o22, fmask: 1, written: { dmask: 'umask=022', fmask: 'fmask=1' } }],
    ['dcachettl=5,ttl=70', { dcacheTtlMs: 5, inodeTtlMs: 70 }],
    ['ttl=9,inodettl=1,inodettl=-1', { inodeTtlMs: 9 }],
    ['ttl=9,ttl=-1', { inodeTtlMs: 200 }],
    ['iocharset=ISO-8859-1', { nls: 'iso8859-1' }],
    ['cache=strict,maxiopages=16,dirbuf=0x4000', { cache: 'strict', maxIoBytes: 65536, dirBufferBytes: 16384 }],
    ['sync,noexec,follow_symlinks', { sync: true, exec: false, followSymlinks: true }],
    ['sync,async', { sync: false }],
    ['context="system_u:object_r:a:s0:c1,c2",x-systemd.automount,ro', { readOnly: true }],
  ])('%s', (text, expected) => expect(parseMountOptions(text)).toMatchObject(expected));

  test('owner and group may be names', () => {
    const [user, group] = [localAccounts('user').at(-1), localAccounts('group').at(-1)];
    expect(parseMountOptions(`uid=${user.name},gid=${group.name}`)).toMatchObject({ uid: user.id, gid: group.id });
  });

  test('a later string goes on top, and may choose another character set', () => {
    expect(parseMountOptions('ro,uid=5,nls=ascii', 'rw,nls=cp437')).toMatchObject({
      readOnly: false,
      uid: 5,
      nls: 'cp437',
    });
  });

  test.each([
    ['fmod=644', /fmod=644.*Did you mean fmode\?/],
    ['UID=5', /Did you mean uid\?/],
    ['nofial', /Did you mean nofail\?/],
    ['constructor', /no option named constructor\. The options are uid, gid/],
    ['fmode=999', /fmode=999.*octal number from 0 to 0777/],
    ['cache=readwrit', /none, strict, read or readwrite\. Did you mean cache=readwrite\?/],
    ['nls=utf9', /Did you mean nls=utf8\?/],
    ['uid=nobody-at-all', /name of a user/],
    ['uid=08', /uid takes/],
    ['ro=1', /ro takes no value/],
    ['maxiopages=4097', /from 1 to 4096/],
    ['\0\xff\xfe\xfd\0\0', /binary mount data/],
    [Buffer.from('00fffefd00', 'hex').toString(), /binary mount data/],
    [','.repeat(4097), /limit is 4096/],
  ])('refusal %#', (text, words) => expect(refusal(text)).toMatch(words));

  test('a form hears of every problem, and keeps the sound options', () => {
    const { options, problems } = readMountOptions('fmode=9,uid=7,bogus');
    expect(problems.map(({ entry }) => entry.name)).toEqual(['fmode', 'bogus']);
    expect(options.uid).toBe(7);
  });
});

describe('advice', () => {
  test('options without effect are named', () => {
    expect(optionsWithoutEffect('defaults,ro,tag=x,async,x-a=1')).toEqual(['defaults', 'tag=x', 'async', 'x-a=1']);
  });

  test.each([
    ['dmode=666, fmode=666', [/dmode=666 makes folders that cannot be entered/]],
    ['umask=0177', [/umask=0177 makes folders that cannot be entered/]],
    ['fmode=200', [/fmode=200 makes files/]],
    ['dmode=700,umask=077', []],
  ])('%s', (text, expected) => {
    const messages = optionWarnings(parseMountOptions(text)).map(({ message }) => message);
    expect(messages).toEqual(expected.map((words) => expect.stringMatching(words)));
  });
});

describe('properties', () => {
  test('printed options mean the same', () => {
    fc.assert(
      fc.property(soundOptions, (text) => {
        const options = parseMountOptions(text);
        expect(meaning(parseMountOptions(printMountOptions(options)))).toEqual(meaning(options));
      }),
    );
  });

  test('spaces and empty options change nothing', () => {
    fc.assert(
      fc.property(soundOptions, (text) => {
        expect(parseMountOptions(` ${text.replaceAll(',', ' ,,\t')},`)).toEqual(parseMountOptions(text));
      }),
    );
  });

  test('any text is accepted whole or refused with EINVAL', () => {
    const damaged = fc
      .tuple(soundOptions, fc.nat(), fc.string({ unit: 'binary', maxLength: 3 }))
      .map(([text, at, noise]) => text.slice(0, at % (text.length + 1)) + noise + text.slice(at % (text.length + 1)));
    fc.assert(
      fc.property(fc.oneof(damaged, fc.string({ unit: 'binary' })), (text) => {
        const { options, problems } = readMountOptions(text);
        if (problems.length > 0) expect(() => parseMountOptions(text)).toThrow(FsError);
        expect(meaning(parseMountOptions(printMountOptions(options)))).toEqual(meaning(options));
      }),
      { numRuns: 400 },
    );
  });

  test.each(CHARSETS)('%s converts exactly or not at all', (nls) => {
    const codec = nameCodec(nls);
    expect(codec.encode('a-1.txt')).toEqual(Buffer.from('a-1.txt'));
    expect(codec.encode('\ud800')).toBeUndefined();
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 4 }), fc.string({ unit: 'grapheme', maxLength: 2 }), (raw, name) => {
        const decoded = codec.decode(Buffer.from(raw));
        if (decoded !== undefined) expect(codec.encode(decoded)).toEqual(Buffer.from(raw));
        const encoded = codec.encode(name);
        if (encoded) expect(codec.decode(encoded)).toBe(name);
      }),
      { numRuns: 50 },
    );
  });
});
