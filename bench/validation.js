// How often the 95% limits of a validation hold the truth. Usage: node bench/validation.js [DATA SETS] [DESIGN]
import { curvesOf, withAnyEvent } from "@tcsurv/core/support";
import { validationOf, withoutCompeting } from "@tcsurv/metrics/internal";
import { cox, evaluate, fit, forCensoring, kaplanMeier, survivalData } from "tcsurv";
import { mean, tableLine } from "./cohorts.js";
import { designs, horizon, patientsOf, truthOf } from "./validation-designs.js";

const reps = Number(process.argv[2] ?? 1000);
const only = process.argv[3];
const figures = ["harrell", "uno", "auc", "brier", "scaledBrier", "observedOverExpected", "slope"];
const holds = ({ lower, upper }, truth) => lower !== null && lower <= truth && truth <= upper;

/** With Kaplan–Meier's G, and without the rest of `evaluate`, which takes ten times as long or more. */
async function validatedDirectly(model, patients, { options, competing }, seed) {
  const column = (read) => Float64Array.from(patients, read);
  const predictions = model.predict(patients, { times: [horizon] });
  const data = survivalData({
    time: column(({ time }) => time),
    event: column(({ how }) => how === "event"),
    weights: column(({ weight }) => weight),
    features: patients.map(({ x }) => [x]),
    clusters: options?.cluster && patients.map(({ site }) => site),
  });
  const rows = { ...data, risk: column((_, row) => 1 - predictions[row].survival[0]) };
  if (competing > 0) {
    rows.competed = Uint8Array.from(patients, ({ how }) => how === "competing");
    const grid = Float64Array.from(new Set(data.time)).sort();
    const censoring = curvesOf(
      await kaplanMeier().fit(forCensoring(withAnyEvent(rows))),
      data.features,
      grid,
    );
    rows.subdistributionTime = withoutCompeting(rows, censoring, grid, seed).time;
  }
  return validationOf(rows, horizon);
}

async function evaluated(model, patients) {
  const options = { at: horizon, by: [], censoring: [kaplanMeier(), cox()] };
  return (await evaluate(model, patients, options)).validation;
}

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
  const isDirect = !(design.hasEntry || design.selective);
  const validate = isDirect ? validatedDirectly : evaluated;
  const validations = [];
  for (let rep = 1; rep <= (isDirect ? reps : 0.4 * reps); rep++)
    validations.push(await validate(model, patientsOf(design, rep), design, 1_000_000 + rep));
  const shareOf = (isSo) => mean(validations.map(isSo)).toFixed(3);
  const bandHolds = ({ curve }) =>
    curve.length > 0 ? mean(curve.map((point) => holds(point, truth.riskAt(point.predicted)))) : 0;
  tableLine(
    name,
    validations.length,
    ...figures.map((figure) => shareOf((validation) => holds(validation[figure], truth[figure]))),
    shareOf(bandHolds),
    isDirect ? "–" : shareOf(({ notes }) => notes.some((note) => note.startsWith("Censoring"))),
  );
}
