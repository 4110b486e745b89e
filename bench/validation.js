// How often the 95% limits of a validation hold the truth. Usage: node bench/validation.js [DATA SETS] [DESIGN]
import { cox, evaluate, fit, kaplanMeier } from "tcsurv";
import { mean, tableLine } from "./cohorts.js";
import { designs, horizon, patientsOf, truthOf } from "./validation-designs.js";

const reps = Number(process.argv[2] ?? 400);
const only = process.argv[3];
const figures = ["harrell", "uno", "auc", "brier", "scaledBrier", "observedOverExpected", "slope"];
const holds = ({ lower, upper }, truth) => lower !== null && lower <= truth && truth <= upper;

tableLine("design", "data sets", ...figures, "band", "fitted weights");
tableLine(...Array(figures.length + 4).fill("---"));
for (const [name, design] of Object.entries(designs)) {
  if (only && only !== name) continue;
  const reading = { time: "time", event: "how", eventValue: "event", features: ["x"], ...design.options };
  const model = await fit(patientsOf({ ...design, rows: 3000, effect: 1 }, 0), {
    ...reading,
    survival: cox(),
    censoring: kaplanMeier(),
    threads: 1,
  });
  const truth = truthOf(model, design);
  const validations = [];
  for (let rep = 1; rep <= reps; rep++) {
    const options = { at: horizon, by: [], censoring: [kaplanMeier(), cox()] };
    validations.push((await evaluate(model, patientsOf(design, rep), options)).validation);
  }
  const shareOf = (isSo) => mean(validations.map(isSo)).toFixed(3);
  const bandHolds = ({ curve }) =>
    curve.length > 0 ? mean(curve.map((point) => holds(point, truth.riskAt(point.predicted)))) : 0;
  tableLine(
    name,
    reps,
    ...figures.map((figure) => shareOf((validation) => holds(validation[figure], truth[figure]))),
    shareOf(bandHolds),
    shareOf(({ notes }) => notes.some((note) => note.startsWith("Censoring"))),
  );
}
