// Training needs: npm install @tensorflow/tfjs-core @tensorflow/tfjs-backend-wasm. Predicting does not.
import { cox, fit, neural, readTable } from "tcsurv";

const patients = await readTable(new URL("rotterdam.csv", import.meta.url));
const model = await fit(patients, {
  time: "days",
  event: "relapsed",
  survival: [cox(), neural({ hidden: [16] })],
  censoring: cox(),
  folds: 5,
});
console.table(model.summary.survival.learners);
