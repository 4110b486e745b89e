#!/usr/bin/env bash
# Mutation testing of calibration and the pipeline, against their own tests. A second run tries only what has changed.
# Stryker is installed under out/, so that nobody else pays for it. Arguments go to `stryker run`.
set -euo pipefail
cd "$(dirname "$0")/../.."
node scripts/setup.js
tools=out/mutation/node_modules
[[ -d $tools ]] || npm install --prefix out/mutation --no-save --legacy-peer-deps @stryker-mutator/{core,vitest-runner}@9
$tools/.bin/stryker run scripts/mutation/stryker.json --plugins "$PWD/$tools/@stryker-mutator/vitest-runner/dist/src/index.js" "$@"
