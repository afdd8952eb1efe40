// npm run setup: everything that the tests need besides node_modules and the build.
import { FALLBACK_WARNING } from '../electron/cli/electron-runtime';
import { ensurePackages, TEST_PACKAGES } from './debian-packages';
import { fetchKernel } from './guest-kernel';
import { script } from './run';
import { ensureRuntime } from './runtime';

await script(async () => {
  ensurePackages(TEST_PACKAGES);
  if (ensureRuntime().isFallback) console.error(FALLBACK_WARNING);
  // Here, so that a slow download counts against no test's deadline.
  await fetchKernel();
  return 0;
});
