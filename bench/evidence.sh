#!/usr/bin/env bash
# Every simulation in docs/internals/evidence.md. It resumes where it stopped, and copies of it share the work:
#   bench/evidence.sh [mobile-app.csv] & bench/evidence.sh [mobile-app.csv]
set -euo pipefail
mobile=${1:+$(realpath "$1")}
cd "$(dirname "$0")/.."
mkdir -p out/evidence

study() {
  local name=out/evidence/$1
  shift
  (
    flock --nonblock 9 || exit 0
    [[ -s $name.json ]] && exit 0
    echo "$name" >&2
    node packages/tcsurv/bin/tcsurv.js simulate --threads 1 "$@" --out "$name.jsonl" --plot "$name" --json >"$name.json"
  ) 9>"$name.lock"
}

# What fit does with 400 and with 2,000 rows. Cross-fitting takes twice n.
default=(--methods crossFit --default-library)
small=("${default[@]}" --n 200 --test-rows 2000)
large=("${default[@]}" --n 1000 --test-rows 2000)

study 400-six "${small[@]}" --reps 200 --setting 1,2,3,4,5,6
study 5000-interaction "${default[@]}" --n 2500 --reps 100 --setting interaction --test-rows 5000
study 50000-interaction "${default[@]}" --n 25000 --reps 40 --setting interaction --test-rows 5000
study 400-kinds "${small[@]}" --reps 200 --setting delayed-entry,wide-group,competing
study 400-ties "${small[@]}" --reps 200 --setting whole-numbers,whole-numbers-grouped,whole-weeks
study 400-rare "${small[@]}" --reps 200 --setting frail-few,rare-events,heavy-dropout,subscriptions
study 400-designs "${small[@]}" --reps 200 --setting survey,equal-clusters,zipf-clusters,giant-clusters
study 400-interval "${small[@]}" --reps 200 --setting uncensored --interval
study 400-survived "${small[@]}" --reps 200 --setting 6 --survived 0.7,2,4
study 400-censored-interval "${small[@]}" --reps 200 --setting 2 --interval
study 80-rows "${default[@]}" --n 40 --test-rows 2000 --reps 200 --setting 4
study 400-histories "${default[@]}" --n 50 --test-rows 2000 --reps 200 --setting drifting
study 400-combined "${small[@]}" --reps 200 --setting combined --interval --survived 0,2
study 400-noisy "${small[@]}" --reps 200 --setting noisy-features
study 2000-survived-3 "${large[@]}" --reps 60 --setting 3 --survived 0,0.6,1.6,3.5
study 2000-survived-6 "${large[@]}" --reps 60 --setting 6 --survived 0,0.9,2.2,4.5
study 2000-renewals "${large[@]}" --reps 60 --setting renewals --survived 20,44,52,70
study 2000-kinds "${large[@]}" --reps 60 --setting delayed-entry,wide-group,competing
study 2000-interval "${large[@]}" --reps 60 --setting uncensored --interval
study 2000-histories "${default[@]}" --n 250 --test-rows 2000 --reps 60 --setting drifting

for models in lognormal,kaplanMeier kaplanMeier,cox kaplanMeier,kaplanMeier; do
  wrong=(--n 2000 --reps 30 --guarantee marginal --max-tau 1 --survival "${models%,*}" --censoring "${models#*,}")
  study "robust-lower-$models" "${wrong[@]}" --setting selective-dropout --methods tcsurv,plugIn,inverseWeighting
  study "robust-groups-$models" "${wrong[@]}" --setting selective-groups
  study "robust-interval-$models" "${wrong[@]}" --setting selective-dropout --interval
  # Here the hazards are constant, so the right model of S is another.
  study "robust-competing-$models" "${wrong[@]/lognormal/exponential}" --setting selective-competing
done
study interval-wrong-g --n 10000 --reps 40 --test-rows 2000 --guarantee marginal --max-tau 1 \
  --survival lognormal --censoring kaplanMeier --setting selective-dropout --interval

# On a split, with the paper's four learners.
rivals=tcsurv,dftFixed,dftAdaptiveT,dftAdaptiveCT,drCosarc,uncalibrated
study split-200 --setting 1,2,3,4,5,6 --n 200 --reps 60 --test-rows 1000 --methods tcsurv,paper
study split-1000 --setting 4 --n 1000 --reps 200 --test-rows 1000 --methods tcsurv,paper
study split-harder --setting heavy-dropout,rare-events,dependent-censoring --n 500 --reps 60 --methods tcsurv,paper
study marginal --setting 1,2,3,4,4-as-coded,5,6 --reps 20 --guarantee marginal --methods $rivals --censoring cox

if [ -n "$mobile" ]; then
  app=(--data "$mobile" --time censored_T --event event --features X1,X2,X3 --true-time T --censoring-time C --known-censoring)
  study mobile "${app[@]}" --n 500 --reps 100 --methods tcsurv,paper
fi
