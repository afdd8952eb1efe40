// Built as gangway.cjs, main.cjs and worker.cjs. Each runs the bundle that lies beside it.
import { fileURLToPath } from 'node:url';
import { runBundle } from './compiled-code';

runBundle(fileURLToPath(import.meta.url).replace(/\.cjs$/, '-bundle.cjs'));
