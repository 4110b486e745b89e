#!/usr/bin/env bash
# Mutation testing of calibration and the pipeline, against their own tests. A second run tries only what has changed.
# Stryker is installed under out/, so that nobody else pays for it. Arguments go to `stryker run`.
set -euo pipefail
cd "$(dirname "$0")/../.."
node scripts/setup.js
tools=out/mutation/node_modules
[[ -d $tools ]] || npm install --prefix out/mutation --no-save --legacy-peer-deps @stryker-mutator/{core,vitest-runner}@9

mutate() {
  $tools/.bin/stryker run scripts/mutation/stryker.json --mutate "$@" \
    --plugins "$PWD/$tools/@stryker-mutator/vitest-runner/dist/src/index.js"
}
# Stryker's switches make a hot loop many times slower, so those files take their turns alone. The last report has all.
hot=(packages/calibration/src/{influence/{influence,martingale},variance/sums,kinds/kind,curves/{case-curves,reading},thresholds/refit}.ts)
mutate "packages/calibration/src/**/*.ts,packages/pipeline/src/*.ts$(printf ',!%s' "${hot[@]}")" "$@"
for file in "${hot[@]}"; do mutate "$file" "$@"; done
