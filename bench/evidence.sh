#!/usr/bin/env bash
# Every study in docs/evidence.md. It resumes where it stopped. Usage: bench/evidence.sh [mobile-app.csv]
set -euo pipefail
mobile=${1:+$(realpath "$1")}
cd "$(dirname "$0")/.."
mkdir -p out/evidence

study() {
  local name=out/evidence/$1
  shift
  echo "$name" >&2
  node_modules/.bin/tcsurv simulate "$@" --out "$name.jsonl" --plot "$name" --json >"$name.json"
}
six=1,2,3,4,5,6
rivals=tcsurv,dftFixed,dftAdaptiveT,dftAdaptiveCT,drCosarc,uncalibrated

conditional=(--setting $six --n 200,500,1000 --reps 200 --methods tcsurv,paper)
six_learners='kaplanMeier,cox,weibull,lognormal(spread=features,bends=3),gam,forest'
study conditional-paper-library "${conditional[@]}"
study conditional-default-library "${conditional[@]}" --survival "$six_learners" --censoring "$six_learners"

for survival in lognormal kaplanMeier; do
  for censoring in cox kaplanMeier; do
    study "robustness-$survival-$censoring" --setting selective-dropout --reps 200 --guarantee marginal \
      --survival $survival --censoring $censoring --methods tcsurv,plugIn,inverseWeighting
  done
done

marginal=(--setting $six --reps 100 --guarantee marginal --methods $rivals)
study marginal-known "${marginal[@]}" --censoring cox --known-censoring
study marginal-unknown "${marginal[@]}" --censoring cox
study marginal-gaussian "${marginal[@]}" --censoring gaussianProcess --known-censoring

study harder --setting heavy-dropout,whole-weeks,rare-events,dependent-censoring --n 500 --reps 200 --methods tcsurv,paper

if [ -n "$mobile" ]; then
  app=(--data "$mobile" --time censored_T --event event --features X1,X2,X3 --true-time T --censoring-time C --known-censoring)
  study mobile-conditional "${app[@]}" --n 200,500,1000 --reps 200 --methods tcsurv,paper
  study mobile-marginal "${app[@]}" --reps 100 --guarantee marginal --censoring cox --methods $rivals
fi

screened=$(printf 'screened(%s,marginalScreener),' cox weibull gam forest)
study screened --setting 5,6 --n 4000,8000 --reps 50 --methods tcsurv,paper --survival "${screened%,}" --censoring "${screened%,}"
