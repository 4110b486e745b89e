/** The integral of (t / unit)^(shape − 1) between two ages, over `unit`. Any shape will do, since neither age is 0. */
export function powerGain(shape: number, from: number, to: number, unit: number): number {
  const growth = Math.log(to / from);
  return (from / unit) ** shape * (Math.abs(shape) < 1e-9 ? growth : Math.expm1(shape * growth) / shape);
}
