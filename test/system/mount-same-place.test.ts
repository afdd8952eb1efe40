// A share, and a path inside another process's mount of it, are one place.
import { expect, test } from 'vitest';
import { mountedShare } from '../support/fuse';
import { readTree } from '../support/host';

test.each([
  ['a Linux host', {}],
  ['a Windows host', { windows: true }],
])('on %s, nothing is moved onto or into itself through a mount', async (_, kind) => {
  const tree = { 'p/p/x': 'outer', 'p/p/p/x': 'inner', 'p/p/link': { link: 'x' } };
  const { cli, point, directory } = await mountedShare({ ...kind, tree, options: 'ttl=60000' });
  for (const [from, to, words] of [
    ['share:/p/p/x', `${point}/p/p/x`, 'same file'],
    [`${point}/p/p/x`, 'share:/p/p/x', 'same file'],
    [`${point}/p/p/link`, 'share:/p/p/link', 'same file'],
    ['share:/p/p/link', `${point}/p/p/x`, 'same file'],
    ['share:/p/p', `${point}/p`, 'same file'],
    ['share:/p/p', point, 'which holds it'],
    [`${point}/p/p`, 'share:/', 'which holds it'],
    [`${point}/p/p`, 'share:/p/p/p', 'inside this folder itself'],
    ['share:/p/p', `${point}/p/p/p`, 'inside this folder itself'],
  ]) {
    const { status, stderr } = await cli.run('mv', '--on-conflict', 'overwrite', from, to);
    expect([status, stderr], `${from} to ${to}`).toEqual([1, expect.stringContaining(words)]);
    expect(readTree(directory)).toEqual(tree);
  }
});
