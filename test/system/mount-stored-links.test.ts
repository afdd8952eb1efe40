import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { commandLineOnShare } from '../support/cli-share';
import { mountedShare, SOON } from '../support/fuse';
import { readTree } from '../support/host';
import { HOST_KINDS } from '../support/host-kinds';
import { linkFile, STORING_LINKS } from '../support/link-files';

describe.each(Object.entries(HOST_KINDS))('on %s', (_, kind) => {
  test('programs make, copy, time and remove links, and see what the host does to them', async () => {
    const tree = { 'd/f': 'text', stored: linkFile('d/f') };
    const { sh, refusal, directory, onDisk } = await mountedShare({ ...STORING_LINKS, ...kind, tree });
    const said = await sh(`cd $M
      ln -s d l; ln -s /etc/passwd d/out; ln -sfn d/f l; cat l stored; echo
      touch -h -d @1000 d/out; cp -a d e; stat -c '%F %s %Y' e/out; cmp e/out /etc/passwd
      find . -type l -printf '%p %l\\n' | sort; rm -r e d/out`);
    expect(said).toBe(
      'texttext\nsymbolic link 11 1000\n./d/out /etc/passwd\n./e/out /etc/passwd\n./l d/f\n./stored d/f\n',
    );
    expect(await refusal(`ln -s ${'x'.repeat(1025)} $M/long`)).toContain('File name too long');
    expect(await refusal(`ln -s $'\\xe9' $M/latin`)).toContain('Invalid or incomplete multibyte');
    expect(readTree(directory)).toEqual({ 'd/f': 'text', l: `${linkFile('d/f')}`, stored: `${linkFile('d/f')}` });

    // An archive that holds such a file must not plant a link under the program that unpacks it.
    expect(await sh('cd $M; cat $S/l >plain; chmod 644 plain; echo more >>plain; stat -c "%F %s" plain; cat l')).toBe(
      'regular file 1072\ntext',
    );
    fs.writeFileSync(onDisk('l'), 'a file');
    fs.writeFileSync(onDisk('plain'), linkFile('l'));
    await expect
      .poll(() => sh('cd $M; stat -c %F l plain; cat plain'), SOON)
      .toBe('regular file\nsymbolic link\na file');
  });
});

test('a mount that is killed while it makes a link leaves nothing under that name', async () => {
  const { start, host, server, directory } = await mountedShare(STORING_LINKS);
  const writing = host.holdCall({ name: 'WRITE' });
  const ln = start('ln -s x $M/l');
  await writing.reached;
  await server.stop('SIGKILL');
  await ln.ended;
  expect(fs.readdirSync(directory)).toEqual([expect.stringMatching(/^\.gangway-link-/)]);
});

test('without the option, the mount says once what would help', async () => {
  const { sh, server } = await mountedShare({ share: { symlinks: false } });
  expect(await sh('ln -s x $M/a || ln -s x $M/b || true')).toMatch(/(Operation not permitted.*){2}/s);
  const { stderr, status } = await server.stop();
  expect([status, stderr.match(/mfsymlinks/g)]).toEqual([0, ['mfsymlinks']]);
});

test('the command line makes, shows and follows them, and finds none behind one', async () => {
  const { run } = await commandLineOnShare({ share: { symlinks: false }, tree: { 'd/f': 'text' } });
  const storing = async (...words: string[]) => (await run('-o', 'mfsymlinks', ...words)).stdout;
  expect((await run('ln', '-s', 'd', 'share:/l')).stderr).toContain('mfsymlinks');
  await storing('ln', '-s', 'd', 'share:/l');
  expect(await storing('ls', '-l', 'share:/')).toMatch(/^lrwxrwxrwx .* l -> d$/m);
  expect(await storing('cat', 'share:/l/f')).toBe('text');
  expect(await storing('find', 'share:/', '--name', 'f')).toBe('share:/d/f\n');
});

test('a watcher hears once of a link that either side makes, and never of its draft', async () => {
  const { start, sh, onDisk } = await mountedShare({ ...STORING_LINKS, tree: { old: linkFile('x') } });
  const watcher = start('inotifywait -m -e create,delete,modify,move --format "%e %f" $M');
  await watcher.said('Watches established');
  await sh('ls $M; ln -s x $M/ours');
  fs.writeFileSync(onDisk('theirs'), linkFile('x'));
  await watcher.said('CREATE theirs');
  fs.rmSync(onDisk('old'));
  await watcher.said('DELETE old');
  watcher.kill();
  expect((await watcher.ended).output.split('established.\n')[1]).toBe('CREATE ours\nCREATE theirs\nDELETE old\n');
});
