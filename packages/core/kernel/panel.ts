// AssemblyScript: `addPanel` of src/numerics/gram.ts, two columns at a time and to the same bits. Arrays are addresses.

export function addPanel(plain: usize, weighted: usize, out: usize, count: usize, width: usize): void {
  const line: usize = width * 8;
  for (let j: usize = 0; j < line; j += 32) {
    for (let k: usize = 0; k <= j; k += 32) {
      // biome-ignore format: it is a matrix
      let s00 = f64x2.splat(0), s01 = s00,
          s10 = s00, s11 = s00,
          s20 = s00, s21 = s00,
          s30 = s00, s31 = s00;
      for (let row: usize = 0; row < count * line; row += line) {
        const low = v128.load(plain + row + k);
        const high = v128.load(plain + row + k, 16);
        let a = v128.load64_splat(weighted + row + j);
        s00 = f64x2.add(s00, f64x2.mul(a, low));
        s01 = f64x2.add(s01, f64x2.mul(a, high));
        a = v128.load64_splat(weighted + row + j, 8);
        s10 = f64x2.add(s10, f64x2.mul(a, low));
        s11 = f64x2.add(s11, f64x2.mul(a, high));
        a = v128.load64_splat(weighted + row + j, 16);
        s20 = f64x2.add(s20, f64x2.mul(a, low));
        s21 = f64x2.add(s21, f64x2.mul(a, high));
        a = v128.load64_splat(weighted + row + j, 24);
        s30 = f64x2.add(s30, f64x2.mul(a, low));
        s31 = f64x2.add(s31, f64x2.mul(a, high));
      }
      const at = out + j * width + k;
      addFour(at, s00, s01);
      addFour(at + line, s10, s11);
      addFour(at + line * 2, s20, s21);
      addFour(at + line * 3, s30, s31);
    }
  }
}

function addFour(at: usize, low: v128, high: v128): void {
  v128.store(at, f64x2.add(v128.load(at), low));
  v128.store(at, f64x2.add(v128.load(at, 16), high), 16);
}
