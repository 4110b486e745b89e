#!/usr/bin/env bash
# The studies of cross-fitting, weights and clusters in docs/evidence.md. It resumes where it stopped.
# Two copies can share the work: bench/cross-fitting.sh 1 & bench/cross-fitting.sh 2
set -euo pipefail
cd "$(dirname "$0")/.."
mkdir -p out/evidence
half=${1:-both}
default='kaplanMeier,cox,weibull,lognormal(spread=features,bends=3),gam,forest'

study() {
  local name=out/evidence/$2
  [[ $half == both || $half == "$1" ]] || return 0
  shift 2
  echo "$name" >&2
  node_modules/.bin/tcsurv simulate --survival "$default" --censoring "$default" --test-rows 1000 --threads 1 \
    "$@" --out "$name.jsonl" --plot "$name" --json >"$name.json"
}
designs=survey,equal-clusters,zipf-clusters,giant-clusters

# Cross-fitting takes twice n rows.
study 1 cross-fit-400 --methods crossFit --n 200 --reps 400 --setting 1,2,3,4,5,6
study 2 cross-fit-harder --methods crossFit --n 200 --reps 400 \
  --setting $designs,rare-events,heavy-dropout,whole-numbers,whole-numbers-grouped,whole-weeks
study 2 split-designs --methods tcsurv --n 600 --reps 400 --setting $designs
study 1 cross-fit-small --methods crossFit --n 40,75 --reps 400 --setting 1,4,6
study 1 cross-fit-noisy --methods crossFit --n 200 --reps 100 --setting noisy-features
study 2 cross-fit-large --methods crossFit --n 2500 --reps 100 --setting 1,4
