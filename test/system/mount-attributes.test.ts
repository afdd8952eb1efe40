// Calls that succeed on the kernel's vboxsf, and the host's limits as a program meets them.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { fileCallsProgram, mountedShare, SOON } from '../support/fuse';

const calls = fileCallsProgram();

test("a change of owner, or of a link's times, succeeds and changes nothing", async () => {
  const { sh } = await mountedShare({ options: 'uid=4001,gid=4002', tree: { 'd/f': '', l: { link: 'nowhere' } } });
  const output = await sh('cd $M; chown -R 5:6 d; chown -h 5 l; chgrp 7 .; touch -h l; stat -c %u:%g . d d/f l');
  expect(output).toBe('4001:4002\n'.repeat(4));
});

test.runIf(process.getuid!() === 0).for([0, 4001, 4003])('user %i can copy a tree with its attributes', async (uid) => {
  const { sh, refusal, onDisk } = await mountedShare({ options: 'uid=4001,gid=4002,dmode=777', tree: { theirs: '' } });
  const as = `setpriv --reuid=${uid} --regid=4000 --clear-groups`;
  // Linux itself keeps anyone but the owner from setting an ACL, which is how cp sets a mode.
  const keep = uid === 4003 ? '-r --preserve=timestamps' : '-a';
  await sh(`
    mkdir tree; echo text > tree/f; chmod 604 tree/f; ln -s nowhere tree/l; touch -hd @1000000000 tree/*
    chown -hR 77:78 tree; tar -cf tree.tar tree
    ${as} cp ${keep} tree $M/by-cp; ${as} tar -C $M -pxf tree.tar; ${as} rsync -a tree/ $M/by-rsync`);
  expect(fs.statSync(onDisk('by-cp/f')).mtimeMs).toBe(1e12);
  for (const copy of ['tree', 'by-rsync', ...(uid === 4003 ? [] : ['by-cp'])])
    expect(fs.statSync(onDisk(`${copy}/f`)), copy).toMatchObject({ mode: 0o100604, mtimeMs: 1e12 });
  if (uid === 4003) expect(await refusal(`${as} chmod 777 $M/theirs`)).toContain('not permitted');
});

test('a time that the protocol cannot carry is clamped', async () => {
  const { sh } = await mountedShare({ tree: { f: '' } });
  expect(await sh('export TZ=UTC; touch -d 2300-01-01 $M/f; date -r $M/f +%Y; date -r $S/f +%Y')).toBe('2262\n2262\n');
});

test("when the host's handles run out, an open says so, and listing still works", async () => {
  const { sh, start, host } = await mountedShare({ tree: { f: 'text', 'd/g': '' } });
  const hoarder = start(`ulimit -n 5000; exec ${calls} hoard $M/f`);
  await hoarder.said('Too many open files');
  expect(host.statistics().openHandles).toBeGreaterThan(4000);
  expect(await sh('ls $M/d')).toBe('g\n');
  hoarder.kill();
  await expect.poll(() => host.statistics().openHandles, SOON).toBe(0);
  expect(await sh('cat $M/f')).toBe('text');
});
