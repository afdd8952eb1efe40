// npm run setup: everything that the tests need besides node_modules and the build. With `desktop`, that suite's.
import { FALLBACK_WARNING } from '../electron/cli/window/electron-runtime';
import { DESKTOP_TEST_PACKAGES, ensurePackages, TEST_PACKAGES } from './debian-packages';
import { fetchKernel } from './guest-kernel';
import { script } from './run';
import { ensureRuntime } from './runtime';

await script(async () => {
  const isForDesktop = process.argv[2] === 'desktop';
  ensurePackages(isForDesktop ? DESKTOP_TEST_PACKAGES : TEST_PACKAGES);
  if (ensureRuntime().isFallback) console.error(FALLBACK_WARNING);
  // Here, so that a slow download counts against no test's deadline.
  if (!isForDesktop) await fetchKernel();
  return 0;
});
