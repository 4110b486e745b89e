#!/usr/bin/env bash
# Builds @tensorflow/tfjs-node against conda-forge's libtensorflow, and compares it with WebAssembly.
# It needs micromamba, a C++ compiler, and the headers of the Node on the PATH. Usage: scripts/test-tfjs-node.sh [ROWS…]
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
node "$root/scripts/setup.js"
work=$root/out/tfjs-node
mkdir -p "$work"
cd "$work"

binding=node_modules/@tensorflow/tfjs-node
if [[ ! -f $binding/lib/napi-v8/tfjs_binding.node ]]; then
  [[ -d library ]] || micromamba create --yes --quiet --prefix "$work/library" --channel conda-forge "libtensorflow=2.8.0=cpu*"
  echo '{ "type": "module" }' >package.json
  npm install --ignore-scripts --no-audit @tensorflow/tfjs-node@4.22 @tensorflow/tfjs-backend-wasm@4.22 node-gyp@10
  (
    cd $binding
    mkdir -p deps
    ln -sfn "$work/library/include" "$work/library/lib" deps/
    "$work/node_modules/.bin/node-gyp" rebuild --nodedir="$(dirname "$(realpath "$(command -v node)")")/.." -- \
      -Dmodule_name=tfjs_binding -Dmodule_path="$PWD/lib/napi-v8" -Dnapi_build_version=8
  )
fi

# Copies, so that they find this folder's TensorFlow.js and not the checkout's.
rm -rf node_modules/@tcsurv
mkdir node_modules/@tcsurv
for name in core neural; do
  mkdir node_modules/@tcsurv/$name
  cp -r "$root/packages/$name"/{dist,package.json} node_modules/@tcsurv/$name
done
cp "$root/bench/back-ends.js" .
node back-ends.js "$@"
