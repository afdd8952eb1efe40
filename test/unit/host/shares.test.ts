import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ensureDemoShare } from '../../../electron/host/demo/demo-share';
import { parseShareSpec } from '../../../electron/host/share-spec';
import { readTree, temporaryFolder } from '../../support/host';

describe('a share as text', () => {
  test.each([
    ['docs=/a', { name: 'docs', directory: '/a' }],
    ['My Música=b/', { name: 'My Música', directory: resolve('b') }],
    ['s=/a,symlinks,ro', { name: 's', directory: '/a', readOnly: true, symlinks: true }],
    ['s=/a,automount=/mnt/s,ro', { name: 's', directory: '/a', readOnly: true, automount: '/mnt/s' }],
    ['s=/a,automount', { name: 's', directory: '/a', automount: '' }],
    ['s=/a=b, c/d,ro', { name: 's', directory: '/a=b, c/d', readOnly: true }],
  ])('%s', (text, spec) => {
    expect(parseShareSpec(text)).toEqual(spec);
  });

  test('a mistyped flag is refused, not taken for part of the folder', () => {
    const folder = temporaryFolder({ 'a,b': null });
    expect(() => parseShareSpec(`s=${folder},readonly`)).toThrow('no flag named readonly');
    expect(parseShareSpec(`s=${folder}/a,b`).directory).toBe(`${folder}/a,b`);
  });

  test.each(['', '/a', '=/a', 's=', 's=,ro', 'a:b=/a', 'a/b=/a', `${'n'.repeat(256)}=/a`])('%j is refused', (text) => {
    expect(() => parseShareSpec(text)).toThrow(expect.objectContaining({ code: 'EINVAL' }));
  });
});

describe('the demo share', () => {
  test('is made once, even by two starts at once', async () => {
    const parent = join(temporaryFolder(), 'data');
    const [{ name, directory }] = await Promise.all([1, 2].map(() => ensureDemoShare(join(parent, 'demo'))));
    expect([name, fs.readdirSync(parent)]).toEqual(['demo', ['demo']]);
    expect(readTree(directory, 'latin1')).toMatchObject({
      'Pictures/Noon.png': expect.stringMatching(/^\x89PNG.*IEND\xaeB`\x82$/s),
      'Music/Chime.wav': expect.stringMatching(/^RIFF....WAVEfmt /s),
    });
  });

  test('keeps what the user changed or deleted', async () => {
    const { directory } = await ensureDemoShare(join(temporaryFolder(), 'demo'));
    fs.writeFileSync(join(directory, 'Welcome.md'), 'mine');
    fs.rmSync(join(directory, 'Pictures'), { recursive: true });
    const before = readTree(directory);
    await ensureDemoShare(directory);
    expect(readTree(directory)).toEqual(before);
  });
});
