// npm run setup: everything that the tests need besides node_modules and the build.
import { FALLBACK_WARNING } from '../electron/cli/electron-runtime';
import { ensurePackages, TEST_PACKAGES } from './debian-packages';
import { script } from './run';
import { ensureRuntime } from './runtime';

await script(() => {
  ensurePackages(TEST_PACKAGES);
  if (ensureRuntime().isFallback) console.error(FALLBACK_WARNING);
  return Promise.resolve(0);
});
