import { constants } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { STATUS } from '../../../electron/shfl/status';
import { mountShare, namesIn, outcomeOf, readAt, withFile, writeText } from '../../support/engine';
import { readTree } from '../../support/host';

const { O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_WRONLY } = constants;
const NEW = O_WRONLY | O_CREAT | O_EXCL;
const tree = { file: 'data', other: 'other' };
const options = 'cache=none';
const bytes = (text) => Buffer.from(text);

describe('a CLOSE that fails', () => {
  test('fails a file that was written, and leaves nothing open', async () => {
    const { fs, host, mount } = await mountShare({ tree });
    host.failCall({ name: 'CLOSE', times: Infinity }, STATUS.DISK_FULL);
    expect(await outcomeOf(writeText(fs, '/file', 'new'))).toBe('ENOSPC');
    expect(mount.statistics().openFiles).toBe(0);
  });

  test('does not fail a read, a listing, or a file that was only opened for writing', async () => {
    const { fs, host } = await mountShare({ tree });
    host.failCall({ name: 'CLOSE', times: Infinity }, STATUS.DISK_FULL);
    expect([await withFile(fs, '/file', O_RDWR, readAt), await namesIn(fs, '/')]).toEqual(['data', ['file', 'other']]);
  });

  test('is no failure if a restore took the handle', async () => {
    const { fs, host } = await mountShare({ tree, options });
    const file = await fs.open('/file', O_WRONLY);
    await file.write(bytes('DA'), 0);
    host.restore();
    expect(await outcomeOf(file.close())).toBe('ok');
  });

  test('before a rename on Windows stops the rename, and fails fsync and close', async () => {
    const { fs, host, directory } = await mountShare({ tree, windows: true });
    const draft = await fs.open('/draft', NEW);
    await draft.write(bytes('new'), 0);
    // The host closes the handle whatever it answers.
    host.failCall({ name: 'CLOSE', when: () => (host.loseHandles(), true) }, STATUS.DISK_FULL);
    const outcomes = [];
    for (const call of [() => fs.rename('/draft', '/file'), () => draft.fsync(), () => draft.close()])
      outcomes.push(await outcomeOf(call()));
    expect([outcomes, readTree(directory).file]).toEqual([['ENOSPC', 'ENOSPC', 'ENOSPC'], 'data']);
  });
});

describe('the limits of the protocol', () => {
  test('too many open files is ENFILE, and folders can still be listed', async () => {
    const { fs } = await mountShare({ tree });
    let [count, outcome] = [-1, 'ok'];
    for (; outcome === 'ok'; count++) outcome = await outcomeOf(fs.open('/file', O_RDONLY));
    expect([count, outcome, await outcomeOf(fs.open('/new', NEW))]).toEqual([4063, 'ENFILE', 'ENFILE']);
    expect(await namesIn(fs, '/')).toEqual(['file', 'other']);
  });

  test("so is a host's table that others have filled", async () => {
    const { fs, host } = await mountShare({ tree });
    host.failCall('CREATE', STATUS.NO_MEMORY);
    await expect(fs.open('/file', O_RDONLY)).rejects.toMatchObject({ code: 'ENFILE', reason: { kind: 'limit' } });
  });

  test('times are clamped', async () => {
    const { fs, host } = await mountShare({ tree });
    const sent = host.holdCall('INFORMATION');
    const setting = fs.setattr('/file', { atimeNs: -(10n ** 19n), mtimeNs: 10n ** 19n });
    const info = (await sent.reached).parameters[4].value as Buffer;
    const years = [16, 24].map((at) => new Date(Number(info.readBigInt64LE(at) / 1_000_000n)).getUTCFullYear());
    sent.release();
    await setting;
    expect(years).toEqual([1677, 2262]);
  });
});
