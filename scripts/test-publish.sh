#!/usr/bin/env bash
# Rehearses a release: publishes the last commit to a registry on loopback, and installs from it in empty projects.
set -euo pipefail
cd "$(dirname "$0")/.."
repository=$PWD
scratch=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill "$server"; rm -rf "$scratch"' EXIT
quietly=(--prefer-offline --no-audit --no-fund --loglevel error)

echo "Starting a registry"
npm install --prefix "$scratch/registry" --ignore-scripts "${quietly[@]}" verdaccio@6.8.0
# It has no uplink, so nothing that is sent to it goes further, and it can serve only what was published.
cat >"$scratch/registry/config.yaml" <<'YAML'
storage: ./storage
packages:
  "**": { access: $all, publish: $all }
web: { enable: false }
log: { type: stdout, level: error }
YAML
port=$(node -e 'const probe = net.createServer().listen(0, "127.0.0.1", () => { console.log(String(probe.address().port)); probe.close(); })')
registry=http://127.0.0.1:$port/
"$scratch/registry/node_modules/.bin/verdaccio" --config "$scratch/registry/config.yaml" --listen "$registry" &
server=$!
scoped=("--@tcsurv:registry=$registry")
# The scope is named too, since a user's own setting for it would win over --registry.
loopback=(--registry "$registry" "${scoped[@]}" "--//127.0.0.1:$port/:_authToken=unused")
npm ping "${loopback[@]}" --fetch-retries 30 --fetch-retry-mintimeout 1000 --fetch-retry-maxtimeout 1000 --loglevel error

echo "Publishing from a fresh clone, in which no package is built"
git clone --quiet "$repository" "$scratch/clone"
cd "$scratch/clone"
npm ci --ignore-scripts "${quietly[@]}"
npm publish --workspaces "${loopback[@]}" --loglevel warn | grep "^+ "

# Usage: try_package NAME FOLDER. Ours come from the loopback registry, and other people's from the usual one.
try_package() {
  echo "Installing $1 in an empty project, and running its README's example"
  mkdir "$scratch/$2"
  cd "$scratch/$2"
  echo '{ "type": "module" }' >package.json
  local tarball
  tarball=$(npm view "$1" dist.tarball "${loopback[@]}")
  npm install "$tarball" "${scoped[@]}" "${quietly[@]}"
  awk '/^```/ { inside = /js/; next } inside' "node_modules/$1/README.md" >example.js
  node example.js | tee printed.txt
}

try_package @tcsurv/calibration calibration
grep -qx 5 printed.txt

try_package tcsurv whole
test -s node_modules/tcsurv/docs/guides/in-code.md
node_modules/.bin/tcsurv fit "$repository/examples/rotterdam.csv" --time days --event relapsed --where year=1990 \
  --survival cox --censoring cox --out model.json --report report.html | grep "With 95% confidence"

echo "Every package was published, and both installs work."
