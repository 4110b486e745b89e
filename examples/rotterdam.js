// Time to relapse in the Rotterdam breast-cancer cohort: fit, then bound a few held-out patients.
import { fit, readTable, summaryText } from "tcsurv";

const patients = await readTable(new URL("rotterdam.csv", import.meta.url));
const isHeldOut = (_, row) => row % 500 === 250;

const model = await fit(
  patients.filter((patient, row) => !isHeldOut(patient, row)),
  { time: "days", event: "relapsed" },
);
for (const { message } of model.warnings) console.warn(`warning: ${message}`);
console.log(summaryText(model.summary));

const heldOut = [...patients.filter(isHeldOut)];
const bounds = model.lowerBound(heldOut);
console.log("Patients that the model has not seen:");
console.table(
  heldOut.map(({ age, size, nodes, days, relapsed }, i) => ({
    age,
    size,
    nodes,
    "relapse-free days, at least": bounds[i],
    "what happened": relapsed ? `relapse on day ${days}` : `no relapse by day ${days}`,
  })),
);
