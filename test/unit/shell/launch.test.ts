import { expect, test } from 'vitest';
import { parseWindowArguments } from '../../../electron/cli/window/window-arguments';
import { ownWords } from '../../../electron/shell/launch';

const opening = (url: string) => parseWindowArguments(ownWords(['electron', 'open', url], false));

test("a desktop's URL opens its path, unless that is not UTF-8", () => {
  expect(opening('file:///caf%C3%A9/a%20b/é')?.location).toEqual({ share: null, path: '/café/a b/é' });
  expect(opening('file:///caf%E9')).toBeUndefined();
});
