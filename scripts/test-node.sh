#!/usr/bin/env bash
# Runs the tests on another Node. Give the folder that holds its `node`, or a major version for micromamba to fetch from conda-forge.
# Usage: scripts/test-node.sh [26 | FOLDER] [filters for vitest]
set -euo pipefail
cd "$(dirname "$0")/.."
node scripts/setup.js
folder=${1:-26}
if [[ ! -d $folder ]]; then
  prefix=$PWD/out/node-$folder
  [[ -x $prefix/bin/node ]] || micromamba create --yes --quiet --prefix "$prefix" --channel conda-forge "nodejs=$folder"
  folder=$prefix/bin
fi
export PATH=$folder:$PATH
node --version
node node_modules/vitest/vitest.mjs run --project node --project slow "${@:2}"
