// What a sweep does with a temporary folder that a kill has left. No call can set a ctime, so the folders are stand-ins.
import { expect, test, vi } from 'vitest';
import { sweepTemporaryFolder } from '../../../electron/jobs/work/temporary-folders';

function folderOf(changedAtS: number[], subfolder?: object) {
  const entry = (type: string, atS: number) => ({ name: `${atS}`, stat: { type, ctimeNs: BigInt(atS * 1e9) } });
  const entries = [...changedAtS.map((atS) => entry('file', atS)), ...(subfolder ? [entry('directory', 0)] : [])];
  const folder = {
    location: { share: 'work', path: '/' },
    list: () => [{ entries, problems: [] }],
    surelyHoldsMoreThan: () => undefined,
    enter: async () => subfolder,
    enterTemporary: async () => subfolder,
    during: (work: (entered: object) => unknown) => work(folder),
    discard: vi.fn(async () => undefined),
    discardFolder: vi.fn(async () => undefined),
    publish: vi.fn(),
  };
  return folder;
}

test.each([
  { lastS: 24, isKept: false },
  { lastS: 60, isKept: true },
])('a last change at $lastS s, deep inside: the folder is kept is $isKept', async ({ lastS, isKept }) => {
  const inner = folderOf([lastS, 8]);
  const parent = folderOf([], folderOf([16, 1], inner));
  const notice = await sweepTemporaryFolder(parent as never, '.gw-0123456789-0', {} as never);
  expect(notice?.path).toBe(isKept ? 'work:/rescued.gw-0123456789-0' : undefined);
  expect(parent.publish.mock.calls).toEqual(isKept ? [['.gw-0123456789-0', 'rescued.gw-0123456789-0']] : []);
  expect(inner.discard).toHaveBeenCalledTimes(isKept ? 0 : 2);
});
