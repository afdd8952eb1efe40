import { expect, test } from 'vitest';
import { CloseChecks } from '../../../electron/fuse/close-checks';
import { ManualClock } from '../../support/engine';

test('only the small files of one long run go unchecked, and only until a write is lost', () => {
  const clock = new ManualClock();
  const checks = new CloseChecks(clock);
  const checkedOfRun = () =>
    Array.from({ length: 300 }, () => (clock.advance(10), checks.admit(1, 5))).filter(Boolean).length;
  expect([checkedOfRun(), checks.admit(2, 5), checks.admit(1, 1 << 20), checkedOfRun()]).toEqual([100, true, true, 0]);
  clock.advance(1000);
  expect(checkedOfRun()).toBe(100);
  checks.noteLoss();
  expect(checkedOfRun()).toBe(300);
});
