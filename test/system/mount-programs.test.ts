// Programs that we did not write, at work on the mount.
import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { mountedShare as mountedOn, type MountedSetup } from '../support/fuse';
import { writeTree, type Tree } from '../support/host';
import { HOST_KINDS } from '../support/host-kinds';

const SOURCES: Tree = {
  'README.md': '# Sample\n',
  'src/naïve 日本.txt': 'text',
  'src/deep/er/blob.bin': randomBytes(3_000_001),
  'src/empty.txt': '',
  'src/link': { link: '../README.md' },
  hollow: null,
  ...Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`many/${index}.txt`, `file ${index}`])),
};

describe.each(Object.entries(HOST_KINDS))('on the mount of a %s host', (name, kind) => {
  const mountedShare = (setup?: MountedSetup) => mountedOn({ ...kind, linkPrivilege: true, ...setup });
  /** The other hosts run only the first of the modes. */
  const modes = (...all: string[]) => (name === 'Linux' ? all : all.slice(0, 1));

  test('git clones, commits, packs and checks, and its folder is moved and removed', async () => {
    const { sh, scratch } = await mountedShare();
    writeTree(`${scratch}/origin`, SOURCES);
    const output = await sh(`
      git config --global user.name Tester; git config --global user.email tester@example.invalid
      (cd origin; git init -qb main; git add .; git commit -qm first)
      git clone -q origin $M/clone; cd $M/clone
      git status --porcelain
      echo more >> README.md; git mv many several; git rm -q src/empty.txt; git commit -qam second
      git checkout -q HEAD~; diff -r -x .git -x hollow . ~/origin; git checkout -q main
      git gc -q --prune=now; git fsck --full --strict; git status --porcelain
      git -C $S/clone fsck --full; git -C $S/clone log --format=%s
      cd; cp -r $S/clone/.git $S/theirs
      cp -rf $S/clone/.git/objects $M/theirs; mv $M/theirs back; rm -rf $M/clone; ls -A $S`);
    expect(output).toBe('second\nfirst\n');
  });

  test.for(modes('cache=readwrite', 'cache=none'))(
    'two sqlite3 write one database in WAL mode: %s',
    async (options) => {
      const { sh } = await mountedShare({ options });
      const output = await sh(`
      sqlite3 $M/db 'pragma journal_mode=wal; create table t(writer, data)'
      insert() {
        for row in $(seq 50); do echo "insert into t values($1, randomblob(9000));"; done |
          sqlite3 -bail -cmd '.timeout 100000' $M/db
      }
      insert 1 & other=$!; insert 2; wait $other
      sqlite3 $M/db 'vacuum; pragma integrity_check; select count(*) from t group by writer'
      sqlite3 $S/db 'pragma integrity_check; select count(*) from t'`);
      expect(output).toBe('wal\nok\n50\n50\nok\n100\n');
    },
  );

  test('sed, mv, rm and sync work on files that are open', async () => {
    const { sh } = await mountedShare({ tree: { 'a/b/file': 'old\n', gone: 'gone\n' } });
    const output = await sh(`
      cd $M; exec 3< a/b/file 4>> a/b/log 5< gone 6< a/b
      sed -i s/old/new/ a/b/file; mv a z; rm gone; echo logged >&4
      sync z/b/file z/b; cat z/b/file - z/b/log <&3; cat <&5; ls -A`);
    expect(output).toBe('new\nold\nlogged\ngone\nz\n');
  });

  test('rsync -a and tar copy a tree in and out, with its modes and times', async () => {
    const { sh, scratch } = await mountedShare();
    writeTree(`${scratch}/tree`, SOURCES);
    const output = await sh(`
      chmod 750 tree/README.md tree/src/deep; chmod 444 tree/many/1.txt
      find tree -exec touch -hd '2020-02-03 04:05:06' {} +
      rsync -a tree/ $M/synced/; rsync -ai --omit-link-times ${kind.windows ? '--no-perms' : ''} tree/ $M/synced/
      mkdir $M/unpacked back; tar -cC tree . | tar -xpC $M/unpacked; tar -cC $M/unpacked . | tar -xpC back
      describe() { (cd $1; find . ! -type l -printf '%p ${kind.windows ? '' : '%m'} %T@\\n' | sort); }
      for copy in $M/synced $S/synced $M/unpacked $S/unpacked back; do
        diff -r --no-dereference tree $copy; diff <(describe tree) <(describe $copy)
      done`);
    expect(output).toBe('');
  });

  test.for(modes('readwrite', 'read', 'strict', 'none'))(
    'fio verifies plain and mapped I/O: cache=%s',
    async (cache) => {
      const { sh } = await mountedShare({ options: `cache=${cache}` });
      const jobs = `--size=4m --rw=randwrite --verify=crc32c --verify_fatal=1 --randseed=7 --output-format=json \\
      --name=plain --ioengine=psync --bsrange=1k-256k --name=mapped --ioengine=mmap --bs=32k`;
      for (const command of [`fio --directory=$M ${jobs}`, `fio --directory=$S --verify_only ${jobs}`]) {
        const report = JSON.parse(await sh(`${command} --output=report > /dev/null; sed -n '/^{/,$p' report`));
        expect(report.jobs).toHaveLength(2);
        for (const { error, read } of report.jobs) expect([error, read.io_bytes >= 4_000_000]).toEqual([0, true]);
      }
    },
  );

  test('a compiler builds a program and its library, which run, and are built again', async () => {
    const { sh } = await mountedShare({
      tree: { 'main.c': '#include <stdio.h>\nint answer(void);\nint main(void) { printf("%d\\n", answer()); }\n' },
    });
    const output = await sh(`
      cd $M
      for answer in 41 42; do
        echo "int answer(void) { return $answer; }" > $S/answer.c
        TMPDIR=$M cc -shared -fPIC -o libanswer.so answer.c; cc -o main main.c -L. -lanswer -Wl,-rpath,$M; ./main
      done`);
    expect(output).toBe('41\n42\n');
  });

  test.for(modes('cache=readwrite', 'cache=none'))('a full disk reaches the writer as ENOSPC: %s', async (options) => {
    const { sh, refusal, host } = await mountedShare({ options, freeBytes: 100_000 });
    await sh('head -c 300000 /dev/urandom > small; head -c 20000000 /dev/zero > large');
    for (const command of ['cp small $M/a', 'cp large $M/b', 'dd if=small of=$M/c conv=fsync'])
      expect(await refusal(command)).toContain('No space left on device');
    host.behaviour.freeBytes = 1e9;
    await sh('cp small $M/a; cmp small $S/a');
  });
});
