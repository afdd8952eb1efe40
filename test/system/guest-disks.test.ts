// The guest's disk where it is least plain: without permission, behind a bind mount, and on an overlay.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLineOnShare } from '../support/cli-share';
import { readTree } from '../support/host';
import { manyFiles } from '../support/jobs';

/** Runs the commands where they may mount, and their mounts end with them. */
const withOwnMounts = (commands: string) => `export -f gangway; exec unshare -rm bash -ec '${commands}'`;

test('a mv that may not take its source leaves its target too', async () => {
  const local = { 'shut/f': 'new', 'open/f': 'old' };
  const { shell, cwd } = await commandLineOnShare({ local });
  const withoutPrivilege = process.getuid() === 0 ? 'setpriv --bounding-set=-all --inh-caps=-all' : '';
  const { status, stderr } = await shell(
    `export -f gangway; chmod 555 shut; trap 'chmod 755 shut' EXIT
     ${withoutPrivilege} bash -c 'gangway mv --on-conflict overwrite shut/f open/'`,
  );
  expect([status, readTree(cwd)]).toEqual([1, local]);
  expect(stderr).toContain('shut/f');
});

test('a folder is not merged over the one that holds it by way of a bind mount', async () => {
  const local = { 'd/sub/f': 'outer', 'd/sub/sub/f': 'inner', bound: null };
  const { shell, cwd } = await commandLineOnShare({ local });
  const { status, stderr } = await shell(
    withOwnMounts('mount --bind d bound; gangway mv --on-conflict overwrite bound/sub/sub d'),
  );
  expect([status, readTree(cwd)]).toEqual([1, local]);
  expect(stderr).toMatch(/^gangway: Could not move/);
});

test('on an overlay, a move does not follow its folder to where that has been moved', async () => {
  const { shell, host, cwd } = await commandLineOnShare({ local: { ...manyFiles('seed', 1, 3), layers: null } });
  const held = host.holdCall({ name: 'FLUSH', times: Infinity });
  const ended = shell(
    withOwnMounts(`
      mount -t tmpfs none layers; (cd layers; mkdir lower upper work all)
      mount -t overlay none -o userxattr,lowerdir=layers/lower,upperdir=layers/upper,workdir=layers/work layers/all
      cp -r seed/folder0 layers/all/named; gangway mv layers/all/named share:/ & job=$!
      until [ -e go ]; do sleep 0.02; done; mv layers/all/named layers/all/kept; mkdir layers/all/named; : >moved
      wait $job || echo failed; ls layers/all/kept | wc -l`),
  );
  await Promise.race([held.reached, ended]);
  fs.writeFileSync(join(cwd, 'go'), '');
  await expect.poll(() => fs.existsSync(join(cwd, 'moved')), { timeout: 30_000 }).toBe(true);
  held.release();
  expect((await ended).stdout).toBe('failed\n3\n');
});
