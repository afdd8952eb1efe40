// A path that is not UTF-8 is refused wherever it comes from, and never taken for a look-alike.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLine } from '../support/cli';
import { readTree, temporaryFolder } from '../support/host';

/** `$BAD` is a folder named in Latin-1. `twin` is the folder that Node would take it for, and holds a file. */
async function scene() {
  const cwd = temporaryFolder({ 'caf\uFFFD/file': 'twin', 'share/file': 'shared' });
  const { shell } = await commandLine({ cwd });
  const run = (script: string) =>
    shell(`BAD=$PWD/$'caf\\xe9' SHARE="--share work=$PWD/share"; mkdir "$BAD"; trap 'rmdir "$BAD"' EXIT; ${script}`);
  return { run, cwd, twin: join(cwd, 'caf\uFFFD') };
}

test.each([
  ['the working folder', 'cd "$BAD"; gangway mkdir -p sub'],
  ['the working folder, for a removal', 'cd "$BAD"; gangway rm file'],
  ['the working folder, for --share', 'cd "$BAD"; gangway --share work=. rm work:/file'],
  ['the working folder, for a mount point', 'cd "$BAD"; gangway $SHARE mount work .'],
  ['a --share folder', 'gangway --share "work=$BAD" rm work:/file'],
  ['a mount point', 'gangway $SHARE mount work "$BAD"'],
  ['a socket to serve', 'gangway $SHARE host --socket "$BAD/file/socket"'],
  ['a socket to use', 'gangway --host "unix:$BAD/socket" shares'],
  ['a device', 'gangway --host "device:$BAD/device" shares'],
  ['a folder for the window', 'gangway open "$BAD"'],
  ['HOME', 'HOME=$BAD gangway ls demo:'],
  ['HOME, for the window', 'HOME=$BAD gangway open'],
  ['XDG_CONFIG_HOME', 'XDG_CONFIG_HOME=$BAD gangway $SHARE rm work:/file'],
  ['XDG_DATA_HOME', 'XDG_DATA_HOME=$BAD gangway ls demo:'],
  ['XDG_STATE_HOME', 'XDG_STATE_HOME=$BAD gangway cat absent'],
])('%s', async (_, script) => {
  const { run, twin } = await scene();
  const { status, stderr } = await run(script);
  expect(stderr).toMatch(/^gangway: .*caf.* is not valid UTF-8\..*\(EILSEQ\)\n$/);
  expect(status).not.toBe(0);
  expect(readTree(twin)).toEqual({ file: 'twin' });
});

test('such a folder does not matter to a command that does not use it', async () => {
  const { run } = await scene();
  const folders = ['CONFIG', 'DATA', 'STATE', 'CACHE'].map((kind) => `XDG_${kind}_HOME=$HOME`).join(' ');
  const script = `cd "$BAD"; export ${folders}; HOME=$BAD gangway $SHARE cat work:/file`;
  expect(await run(script)).toMatchObject({ status: 0, stdout: 'shared' });
});

test('a folder that really has U+FFFD in its name is used', async () => {
  const { run, twin } = await scene();
  const script = 'cd caf\uFFFD; HOME=$PWD gangway mkdir sub && HOME=$PWD gangway --share work=. cat work:/file';
  expect(await run(script)).toMatchObject({ status: 0, stdout: 'twin' });
  expect(fs.existsSync(join(twin, 'sub'))).toBe(true);
});

test('a working folder that has been removed is named as the cause', async () => {
  const { run } = await scene();
  const { stderr } = await run('mkdir gone; cd gone; rmdir ../gone; gangway ls .');
  expect(stderr).toContain('Could not use the working folder. It does not exist.');
});
