// Every way to read gives the whole file as it was at open.
import { describe, expect, test } from 'vitest';
import { fileCallsProgram, mountedShare } from '../support/fuse';

const calls = fileCallsProgram();
const isRoot = process.getuid!() === 0;

/** Each leaves `$S/f` changed. The sizes lie on, beside and far from the ends of pages and of readahead. */
const CHANGES = [
  'head -c 4 /dev/urandom >> $S/f',
  'head -c 4089 /dev/urandom >> $S/f',
  'head -c 900000 /dev/urandom >> $S/f',
  'truncate -s 140000 $S/f',
  'head -c 140000 /dev/urandom > $S/f',
  'head -c 700000 /dev/urandom > $S/new; mv $S/new $S/f',
  'head -c 5000 /dev/urandom > $S/f',
  'head -c 4 /dev/urandom > $S/new; mv $S/new $S/f',
];

const everyWay = (file: string) => `
  for way in sendfile splice map copy; do
    ${CHANGES.map(
      (change) => `
      cat ${file} > /dev/null; ${change}
      out=$([ $way = copy ] && echo $M/out || echo out)
      ${calls} read-by-$way ${file} > $out <<< $(stat -c %s $S/f)
      cmp -s $out $S/f || echo "$way gave $(stat -c %s $out) bytes after" '${change}'`,
    ).join('')}
  done`;

describe.each(['cache=readwrite', 'cache=read,ttl=600000', 'cache=strict', 'cache=none', 'ttl=0'])(
  'with %s',
  (options) => {
    test('sendfile, splice, mappings and copy_file_range see a file that grew, shrank or was replaced', async () => {
      const { sh } = await mountedShare({ options, tree: { f: 'four' } });
      expect(await sh(everyWay('$M/f'))).toBe('');
    });
  },
);

test('a change that a mapping has not written back survives an open that finds the file longer', async () => {
  const { sh, start } = await mountedShare({ options: 'ttl=600000', tree: { f: 'abcd' } });
  await start(`exec ${calls} map-and-stay $M/f`).said('mapped');
  expect(
    await sh(`head -c 8188 /dev/zero >> $S/f; printf end >> $S/f; ${calls} read-by-sendfile $M/f | tr -d '\\0'`),
  ).toBe('Mbcdend');
});

test('a removed file can be read through /proc, which never leads to its successor', async () => {
  const { sh } = await mountedShare({ tree: { f: 'old' } });
  expect(
    await sh(`
      exec 3< $M/f; rm $M/f; printf new > $M/f
      cat /dev/fd/3; (echo wrong > /dev/fd/3) 2> /dev/null || true; cat - $M/f <&3`),
  ).toBe('oldoldnew');
});

describe.runIf(isRoot)('a file that is bound elsewhere', () => {
  async function withBoundFile(options: string, script: string) {
    const { sh } = await mountedShare({ options, tree: { f: 'one\n' } });
    return sh(`
      cat > script <<'END'
      mount --bind $M/f bound; save() { echo "$1" > $S/new; mv $S/new $S/f; }
      ${script}\nEND
      touch bound; unshare -m bash -eu script`);
  }

  test.for(['ttl=600000', 'ttl=0'])('follows saves on the host, and takes changes: %s', async (options) => {
    const script = `
      cat bound; save second; cat bound; save 'the third'; cat bound $M/f; stat -c %s bound
      save fourth; echo more >> bound; cat $S/f; save fifth; chmod 600 bound; stat -c %a $S/f
      rm $S/f; cat bound 2>&1 || true; save back; cat bound`;
    expect(await withBoundFile(options, script)).toBe(
      'one\nsecond\nthe third\nthe third\n10\nfourth\nmore\n600\ncat: bound: No such file or directory\nback\n',
    );
  });

  test('follows a save through the mount', async () => {
    expect(await withBoundFile('', 'echo second > $M/new; mv $M/new $M/f; cat bound; stat -c %s bound')).toBe(
      'second\n7\n',
    );
  });

  test('stays the old file for as long as a program has that open', async () => {
    const script = `
      exec 3< bound; save second; cat $M/f bound; test -r bound; (echo lost > bound) 2>&1 | grep -o Stale
      cat <&3; exec 3<&-; cat bound`;
    expect(await withBoundFile('ttl=0', script)).toBe('second\none\nStale\none\nsecond\n');
  });

  test('is whole to every way of reading', async () => {
    expect(await withBoundFile('', everyWay('bound'))).toBe('');
  });
});
