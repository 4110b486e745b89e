#!/usr/bin/env bash
# Calibrates the curves of both scripts. It needs python with scikit-survival, and Rscript with survival.
set -euo pipefail
cd "$(dirname "$0")/../.."
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

python examples/curves/curves.py "$folder/python.csv"
Rscript examples/curves/curves.R "$folder/r.csv"
for source in python r; do
  npx tcsurv fit "$folder/$source.csv" --time AVAL --unit days --event CNSR --curves survival_ --out "$folder/$source.json"
done
