// Choose the learners for each curve: variants, a screened one, and one learner alone for censoring.
import {
  cox,
  fit,
  forest,
  gam,
  lassoScreener,
  piecewise,
  readTable,
  screened,
  summaryText,
  weibull,
} from "tcsurv";

const patients = await readTable(new URL("rotterdam.csv", import.meta.url));
const model = await fit(patients, {
  time: "days",
  event: "relapsed",
  survival: [
    cox({ ridge: 10 }),
    weibull({ spread: "features" }),
    piecewise(),
    forest({ trees: 500 }),
    screened(gam(), lassoScreener()),
  ],
  censoring: cox(),
});
console.log(summaryText(model.summary, { verbose: true }));
