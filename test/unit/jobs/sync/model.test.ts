// Random edits on both sides, with syncs in between, some of them cut short. The model knows only which texts exist.
// GANGWAY_SYNC_RUNS sets how many stories each host gets.
import fs from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SIDES, type Side } from '../../../../electron/jobs/compare/types';
import { STATUS } from '../../../../electron/shfl/status';
import type { Tree } from '../../../support/host-folders';
import { HOST_KINDS } from '../../../support/host-kinds';
import { editUnseen, startPair, TWO_WAY } from '../../../support/sync';

const RUNS = Number(process.env.GANGWAY_SYNC_RUNS ?? 4);

type Pair = Awaited<ReturnType<typeof startPair>>;

/** Few names, so that the sides often meet. */
const path = fc.array(fc.constantFrom('a', 'b.txt', 'c'), { minLength: 1, maxLength: 3 });
const edit = fc.record({
  side: fc.constantFrom(...SIDES),
  deed: fc.constantFrom(
    'write',
    'write',
    'write',
    'write-unseen',
    'remove',
    'mkdir',
    'link',
    'move',
    'respell',
    'chmod',
  ),
  path,
  to: path,
});
type Edit = typeof edit extends fc.Arbitrary<infer Value> ? Value : never;

const round = fc.record({
  edits: fc.array(edit, { minLength: 1, maxLength: 7, size: 'max' }),
  /** The host's disk is full from this change on. */
  failsAt: fc.option(fc.integer({ min: 1, max: 8 }), { freq: 2, nil: undefined }),
  isTurned: fc.boolean(),
});

const lstat = (real: string) => fs.lstatSync(real, { throwIfNoEntry: false });

const textsOf = (tree: Tree): string[] =>
  Object.values(tree).flatMap((content) => {
    if (content === null) return [];
    return typeof content === 'string' ? content : (content as { link: string }).link;
  });

/** On a host that ignores case, two spellings are one name. */
const folded = (tree: Tree): Tree =>
  Object.fromEntries(Object.entries(tree).map(([name, it]) => [name.toLowerCase(), it]));

class Story {
  /** What the user has removed or written over somewhere. Only that may go to the trash. */
  readonly #doomed = new Set<string>();
  #count = 0;

  constructor(readonly pair: Pair) {}

  /** As it is spelt on the disk. With `makesWay`, the folders above it are made, whatever is in their place. */
  #real(side: Side, names: string[], makesWay: boolean): string | undefined {
    let real = this.pair.path(side, '');
    for (const name of names) {
      if (!lstat(real)?.isDirectory()) {
        if (!makesWay) return undefined;
        fs.rmSync(real, { force: true });
        fs.mkdirSync(real);
      }
      real += `/${fs.readdirSync(real).find((one) => one.toLowerCase() === name) ?? name}`;
    }
    return makesWay || lstat(real) ? real : undefined;
  }

  #do({ side, deed, path: names, to }: Edit): void {
    // All of one size, and written within a few ticks of the clock.
    const text = `text${String(this.#count++).padStart(4, '0')}`;
    const real = this.#real(side, names, ['write', 'mkdir', 'link'].includes(deed));
    if (!real) return;
    const isFile = lstat(real)?.isFile();
    if (['remove', 'mkdir', 'link'].includes(deed) || (deed === 'write' && !isFile))
      fs.rmSync(real, { recursive: true, force: true });
    if (deed === 'write') fs.writeFileSync(real, text);
    if (deed === 'write-unseen' && isFile) editUnseen(real, text);
    if (deed === 'mkdir') fs.mkdirSync(real);
    if (deed === 'link') fs.symlinkSync(text, real);
    if (deed === 'chmod' && isFile) fs.chmodSync(real, 0o600);
    if (deed === 'respell' && names.at(-1) === 'c')
      fs.renameSync(real, `${dirname(real)}/${real.endsWith('c') ? 'C' : 'c'}`);
    if (deed === 'move' && to[0] !== names[0]) {
      const target = this.#real(side, to, true)!;
      fs.rmSync(target, { recursive: true, force: true });
      fs.renameSync(real, target);
    }
  }

  edit(one: Edit): void {
    const before = textsOf(this.pair.tree(one.side));
    this.#do(one);
    const after = textsOf(this.pair.tree(one.side));
    for (const text of before)
      if (after.filter((it) => it === text).length < before.filter((it) => it === text).length) this.#doomed.add(text);
  }

  /** Gives whether it was done. */
  async sync({ failsAt, isTurned }: { failsAt?: number | undefined; isTurned?: boolean } = {}): Promise<boolean> {
    const { pair } = this;
    const before = pair.trees().flatMap(textsOf);
    const when = ({ name }: { name: string }) => ['WRITE', 'RENAME', 'SYMLINK'].includes(name);
    if (failsAt) pair.host.failCall({ when, nth: failsAt, times: Infinity }, STATUS.DISK_FULL);
    const sides = isTurned ? { left: pair.sides.right, right: pair.sides.left } : {};
    const { state, failures } = await pair.trySync({ ...TWO_WAY, ...sides, confirmed: 'all' });
    pair.host.clearCallFaults();
    if (!failsAt) expect(failures).toEqual([]);

    const standing = pair.trees().flatMap(textsOf);
    const trashed = SIDES.flatMap((side) => textsOf(pair.trash(side)));
    expect(before.filter((text) => !standing.includes(text) && !this.#doomed.has(text))).toEqual([]);
    expect(before.filter((text) => !standing.includes(text) && !trashed.includes(text))).toEqual([]);
    return state === 'done';
  }
}

it.each(Object.entries(HOST_KINDS))(
  'converges and loses no edit on a %s host',
  async (kind, behaviour) => {
    const property = fc.asyncProperty(fc.array(round, { minLength: 3, maxLength: 6 }), async (rounds) => {
      const story = new Story(await startPair(behaviour));
      // A first sync goes by size and time, which here often agree by chance.
      await story.sync();
      const expectLevel = async () => {
        const [left, right] = story.pair.trees().map((tree) => (kind === 'Linux' ? tree : folded(tree)));
        expect(right).toEqual(left);
        expect(await story.pair.sync(TWO_WAY)).toMatchObject({ changes: [] });
      };
      for (const { edits, ...how } of rounds) {
        for (const one of edits) story.edit(one);
        if (await story.sync(how)) await expectLevel();
      }
      await story.sync();
      await expectLevel();
    });
    await fc.assert(property, { numRuns: RUNS, endOnFailure: true });
  },
  RUNS * 30_000,
);
