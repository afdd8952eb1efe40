// The workloads recorded from the kernel's driver, as a user types them. Each command starts with cold caches.
import { expect, test } from 'vitest';
import { MiB } from '../../electron/base/units';
import { commandLineOnShare } from '../support/cli-share';

const thousand = (pathOf, content) => Object.fromEntries(Array.from({ length: 1000 }, (_, n) => [pathOf(n), content]));

test('commands stay within their budgets of host calls', async () => {
  const { ok, host } = await commandLineOnShare({
    tree: {
      ...thousand((n) => `a/b/c/file${n}`, ''),
      ...thousand((n) => `tree/${n % 10}/file${n}.bin`, Buffer.alloc(4096)),
      'big.bin': Buffer.alloc(64 * MiB, 1),
    },
  });
  const budgets = {
    'ls -l share:/a/b/c': 12,
    'cp -r share:/tree tree': 3300,
    'cp -r tree share:/copy': 4100,
    'cp share:/big.bin big.bin': 32,
    'cp big.bin share:/big2.bin': 32,
    'cp share:/big.bin share:/big3.bin': 24,
    'find share:/copy --name file50.bin': 50,
    'rm -r share:/copy': 1300,
  };
  for (const [command, budget] of Object.entries(budgets)) {
    host.resetStatistics();
    await ok(...command.split(' '));
    const { fileCalls, calls } = host.statistics();
    expect.soft(fileCalls, `${command}: ${JSON.stringify(calls)}`).toBeLessThanOrEqual(budget);
  }
});
