// AssemblyScript: `updateRows` of src/update.ts, four intervals at a time and to the same bits. Arguments are addresses.

export function updateRows(
  first: usize,
  end: usize,
  risks: usize,
  observed: usize,
  moments: usize,
  leaves: usize,
  isAside: usize,
  ratios: usize,
  loadings: usize,
  totals: usize,
): void {
  for (let row = first; row < end; row++) {
    const own = risks + row * 64;
    const ofLeaf = ratios + (load<u8>(leaves + row) as usize) * 64;
    const total = totals + (load<u8>(isAside + row) as usize) * 64;
    let level = f32x4.splat(0);
    let tilt = level;
    let bend = level;
    for (let at: usize = 0; at < 64; at += 16) {
      const risk = f32x4.mul(v128.load(own + at), v128.load(ofLeaf + at));
      v128.store(own + at, risk);
      v128.store(total + at, f32x4.add(v128.load(total + at), risk));
      level = f32x4.add(level, f32x4.mul(risk, v128.load(loadings + at)));
      tilt = f32x4.add(tilt, f32x4.mul(risk, v128.load(loadings + at, 64)));
      bend = f32x4.add(bend, f32x4.mul(risk, v128.load(loadings + at, 128)));
    }
    const expected = sumPairs(sumPairs(level, tilt), sumPairs(bend, f32x4.neg(level)));
    v128.store(moments + row * 16, f32x4.sub(v128.load(observed + row * 16), expected));
  }
}

/** a₀ + a₁, a₂ + a₃, b₀ + b₁, b₂ + b₃. */
function sumPairs(a: v128, b: v128): v128 {
  return f32x4.add(f32x4.shuffle(a, b, 0, 2, 4, 6), f32x4.shuffle(a, b, 1, 3, 5, 7));
}
