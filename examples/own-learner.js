// A learner is an object with a name and a fit(). This one gives every row the same constant hazard.
import { cox, fit, loadModel, modelFrom, readTable } from "tcsurv";

const constantHazardModel = ({ rate }) => ({
  ...modelFrom((_features, time) => Math.exp(-rate * Math.max(0, time))),
  toJSON: () => ({ kind: "constantHazard", rate }),
});

const constantHazard = {
  name: "constantHazard",
  fit({ time, event, weights }) {
    const total = (values) => weights.reduce((sum, weight, row) => sum + weight * values[row], 0);
    return constantHazardModel({ rate: total(event) / total(time) });
  },
};

const patients = await readTable(new URL("rotterdam.csv", import.meta.url));
const model = await fit(patients, {
  time: "days",
  event: "relapsed",
  survival: [constantHazard, cox()],
  censoring: cox(),
});
console.table(model.summary.survival.learners);

const again = loadModel(JSON.stringify(model), { decoders: { constantHazard: constantHazardModel } });
console.log("The first three bounds, loaded again:", ...again.lowerBound(patients.slice(0, 3)));
