#!/bin/sh
# npm test. Lint and types run beside the suites, in the processor time that those leave over.
npm run setup && npm run build || exit
nice -n 19 npm run --silent check &
check=$!
vitest run && npm run test:node24 && npm run test:e2e && npm run --silent playwright -- --project=soak
suites=$?
wait "$check" || {
  echo 'npm run check has failed: see its output above.' >&2
  exit 1
}
exit "$suites"
