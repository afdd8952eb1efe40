#!/bin/sh
# npm run check: lint and types. ESLint takes longer than the other two together, so it runs beside them.
eslint . &
eslint=$!
prettier --check . && npm run --silent types
others=$?
wait "$eslint" && exit "$others"
