// The experiments of Si and Qiu's paper, as flags of `tcsurv simulate`, each in three forms.

const screenedLibrary = ["cox", "weibull", "gam", "forest"]
  .map((learner) => `screened(${learner},marginalScreener)`)
  .join();
const marginal = ["--guarantee", "marginal"];
const withRivals = ["--methods", "paper,tcsurv,dftFixed,dftAdaptiveT,dftAdaptiveCT", "--known-censoring"];
const univariate = "1,2,3,4,4-as-coded";

/** For each form, the sizes and then the data sets at each. `full` is the paper's own. */
const forms = (quick, evidence, full) => ({ quick, evidence, full });

const synthetic = {
  univariate: {
    flags: ["--setting", "1,2,3,4", "--methods", "paper,tcsurv"],
    forms: forms(["200,500,1000", 6], ["200,500,1000", 80], ["200,500,1000", 200]),
    measures: ["share"],
  },
  multivariate: {
    flags: [
      ...["--setting", "5,6", "--methods", "paper,tcsurv"],
      ...["--survival", screenedLibrary, "--censoring", screenedLibrary],
    ],
    forms: forms(["200,1000", 6], ["200,1000,4000", 40], ["200,500,1000,4000,8000", 200]),
    measures: ["share"],
  },
  marginal: {
    flags: ["--setting", `${univariate},5,6`, ...marginal, ...withRivals, "--censoring", "cox"],
    forms: forms(["1000", 4], ["1000", 25], ["1000", 100]),
    measures: ["coverage", "bound"],
  },
  "gaussian-process": {
    flags: ["--setting", univariate, ...marginal, ...withRivals, "--censoring", "gaussianProcess"],
    forms: forms(["1000", 2], ["1000", 15], ["1000", 100]),
    measures: ["coverage", "bound"],
  },
  "unknown-censoring": {
    flags: ["--setting", `${univariate},5,6`, ...marginal, "--methods", "paper", "--censoring", "cox"],
    forms: forms(["1000", 4], ["1000", 25], ["1000", 100]),
    measures: ["coverage", "bound"],
    // It is drawn beside that study's result for the same method and data sets.
    beside: "marginal",
  },
};

/** Those of the mobile-app data are among them only if its file is given. */
export function paperStudies(mobileFile) {
  if (mobileFile === undefined) return synthetic;
  const columns = "--time censored_T --event event --features X1,X2,X3 --true-time T --censoring-time C";
  const app = ["--data", mobileFile, ...columns.split(" ")];
  return {
    ...synthetic,
    "mobile-conditional": {
      flags: [...app, "--methods", "paper,tcsurv", "--known-censoring"],
      forms: forms(["200,500,1000", 4], ["200,500,1000", 40], ["200,500,1000", 200]),
      measures: ["share"],
    },
    "mobile-marginal": {
      flags: [...app, ...marginal, ...withRivals, "--censoring", "cox"],
      forms: forms(["1000", 4], ["1000", 25], ["1000", 100]),
      measures: ["coverage", "bound"],
    },
  };
}
