#!/usr/bin/env bash
# The studies of cross-fitting, weights and clusters in docs/evidence.md. It resumes where it stopped.
# Two copies can share the work: bench/cross-fitting.sh 1 & bench/cross-fitting.sh 2
set -euo pipefail
cd "$(dirname "$0")/.."
mkdir -p out/evidence
half=${1:-both}
# What defaultLibrary gives for narrow data, for few events per feature, and for over 1,000 rows.
base='kaplanMeier,cox,weibull,lognormal(spread=features,bends=3)'
narrow=$base,gam,forest,obliqueForest
sparse=$base,penalisedCox,forest,obliqueForest
large=$narrow,boosting

study() {
  local name=out/evidence/$2 library=$3
  [[ $half == both || $half == "$1" ]] || return 0
  shift 3
  echo "$name" >&2
  node_modules/.bin/tcsurv simulate --survival "$library" --censoring "$library" --test-rows 1000 --threads 1 \
    "$@" --out "$name.jsonl" --plot "$name" --json >"$name.json"
}
designs=survey,equal-clusters,zipf-clusters,giant-clusters

# Cross-fitting takes twice n rows.
study 1 cross-fit-400 "$narrow" --methods crossFit --n 200 --reps 100 --setting 1,2,3,4,5,6
study 1 cross-fit-sparse "$sparse" --methods crossFit --n 40,75 --reps 100 --setting 6
study 2 cross-fit-harder "$narrow" --methods crossFit --n 200 --reps 100 \
  --setting subscriptions,$designs,rare-events,heavy-dropout,whole-numbers,whole-numbers-grouped,whole-weeks
study 2 cross-fit-small "$narrow" --methods crossFit --n 40,75 --reps 200 --setting 4
study 2 cross-fit-noisy "$sparse" --methods crossFit --n 200 --reps 40 --setting noisy-features
study 2 cross-fit-large "$large" --methods crossFit --n 2500 --reps 20 --setting 4
study 1 split-designs "$base,gam,forest" --methods tcsurv --n 600 --reps 400 --setting $designs
