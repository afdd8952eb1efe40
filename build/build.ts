// npm run build [-- BUNDLE...]
import { buildBundles, BUNDLE_NAMES } from './bundles';

const asked = process.argv.slice(2);
const unknown = asked.find((word) => !BUNDLE_NAMES.some((name) => name === word));
if (unknown !== undefined) {
  console.error(`There is no bundle named ${unknown}. Choose from: ${BUNDLE_NAMES.join(', ')}.`);
  process.exit(2);
}
await buildBundles(BUNDLE_NAMES.filter((name) => asked.length === 0 || asked.includes(name)));
