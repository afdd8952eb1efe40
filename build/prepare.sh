#!/bin/sh
# npm runs this after `npm install` in a checkout, and before `npm pack`. For a git URL it runs it twice in a temporary
# clone: in an inner install that is to bring the build tools, where it sets the variable below, and then to build.
set -e
[ -n "$_PACOTE_NO_PREPARE_" ] || exec npm run --global=false --prefix . --silent build

# npm passes --global on to that inner install by mistake. It then brings no tools, sets aside the folder that the
# package is being unpacked into, and links the temporary clone in its place.
target=$npm_config_global_prefix/lib/node_modules/gangway
if [ -L "$target" ] && [ "$(readlink -f "$target")" = "$(pwd -P)" ]; then
  rm "$target"
  mv "${target%/*}"/.gangway-* "$target"
  npm ci --global=false --prefix . --include=dev --ignore-scripts --no-audit --no-fund
fi
