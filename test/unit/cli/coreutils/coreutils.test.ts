// Each case is run by the system's own program and by ours, and the status, the output and the tree are compared.
import fs from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { CASES, LOCAL_CASES } from './cases';
import { DIFFERENCES } from './differences';
import { ourOutcome, theirOutcome, theirOutcomeInOurTerms, withStatFacts, type Way } from './outcomes';
import { Scene } from './scene';

let scene: Scene;
beforeAll(() => void (scene = new Scene()));
afterAll(() => scene.close());

async function expectAlike(line: string, ways: Way[]): Promise<void> {
  const theirs = await theirOutcomeInOurTerms(scene, line);
  for (const way of ways) expect(withStatFacts(line, await ourOutcome(scene, line, way)), way).toEqual(theirs);
}

describe('alike', () => {
  // Each case goes through the share, and every fourth one other way too. GANGWAY_WAYS=all takes them all.
  function waysOf(line: string, index: number): Way[] {
    const others: Way[] = /^(cp|mv) /.test(line) ? ['local', 'in', 'out'] : ['local'];
    if (process.env.GANGWAY_WAYS === 'all') return ['share', ...others];
    return index % 4 === 0 ? ['share', others[index % others.length]] : ['share'];
  }
  test.each(CASES.map((line, index) => [line, waysOf(line, index)] as const))('%s', expectAlike);
  test.each(LOCAL_CASES)('%s, on the guest', (line) => expectAlike(line, ['local']));
});

describe('different on purpose', () => {
  test.each(Object.values(DIFFERENCES).flatMap(Object.entries))('%s', async (line, { way, ...stated }) => {
    const expected = { status: 0, output: '', complains: false, changes: {}, ...stated };
    expect(await theirOutcome(scene, line)).not.toEqual(expected);
    for (const each of way ? [way] : ['local', 'share'])
      expect(await ourOutcome(scene, line, each), each).toEqual(expected);
  });

  test('the manual lists these, and no others', () => {
    const manual = fs.readFileSync(new URL('../../../../docs/command-line.md', import.meta.url), 'utf8');
    const [section] = /^## Differences from coreutils$[^]*?^## /m.exec(manual) ?? [''];
    expect([...section.matchAll(/^\| `(.*?)`/gm)].map(([, example]) => example)).toEqual(Object.keys(DIFFERENCES));
  });
});
