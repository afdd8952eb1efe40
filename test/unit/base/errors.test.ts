import { constants } from 'node:os';
import { getSystemErrorName } from 'node:util';
import { expect, test } from 'vitest';
import { ERRNO } from '../../../electron/base/errno';
import { explain } from '../../../electron/base/explain';

/** As Node's `fs` reports the number. */
const systemError = (number: number) =>
  Object.assign(new Error('failed'), { errno: -number, code: getSystemErrorName(-number) });

test("each of Linux's error numbers keeps its identity, whether or not Node has a name for it", () => {
  const unassigned = [41, 58];
  const numbers = Array.from({ length: 133 }, (_, index) => index + 1).filter((one) => !unassigned.includes(one));
  const explained = numbers.map((number) => explain(systemError(number)));
  expect(explained.map(({ code }) => ERRNO[code])).toEqual(numbers);
  expect(explained.filter(({ cause }) => /unexpected|unknown/i.test(cause))).toEqual([]);
});

test.each([
  [112, 'EHOSTDOWN', 'lost the connection to its host'],
  [constants.errno.EDQUOT, 'EDQUOT', 'quota'],
  [constants.errno.ESTALE, 'ESTALE', 'removed or replaced'],
  [117, 'EUCLEAN', 'damaged'],
])('error %i is %s, with its cause', (number, code, cause) => {
  expect(explain(systemError(number))).toMatchObject({ code, cause: expect.stringContaining(cause) });
});
