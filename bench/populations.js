// Patients with twelve features and Weibull lives, in populations that a model may be taken to.
import { createRandom } from "@tcsurv/core/numerics";

const usualRisk = (x) =>
  0.6 * x[0] - 0.5 * x[1] + 0.4 * x[2] + 0.3 * x[3] * x[4] + 0.3 * (x[5] + x[6] - x[7]);

/** Each one's log hazard ratio, and the scale and shape of its lives. */
export const populations = {
  "the same": { risk: usualRisk, scale: 10, shape: 1.5 },
  "shorter-lived": { risk: (x) => 0.7 * usualRisk(x), scale: 4.5, shape: 1.5 },
  unrelated: { risk: (x) => 0.7 * x[8] - 0.6 * x[9] + 0.4 * x[10], scale: 6, shape: 1 },
};

export function patientsOf({ risk, scale, shape }, count, seed) {
  const { uniform, normal } = createRandom(seed);
  return Array.from({ length: count }, () => {
    const x = Array.from({ length: 12 }, normal);
    const ratio = Math.exp(risk(x));
    const quantile = (share) => scale * (-Math.log1p(-share) / ratio) ** (1 / shape);
    const life = quantile(uniform());
    const watched = 25 * uniform();
    const features = Object.fromEntries(x.map((value, j) => [`x${j + 1}`, value]));
    return {
      row: { ...features, time: Math.min(life, watched), event: Number(life <= watched) },
      survival: (time) => Math.exp(-ratio * (time / scale) ** shape),
      quantile,
    };
  });
}
