// The experiments of Si and Qiu's paper, as flags of `tcsurv simulate`.
// Each form has its sizes and its data sets at each size. `full` is the paper's own.

const screenedLibrary = ["cox", "weibull", "gam", "forest"]
  .map((learner) => `screened(${learner},marginalScreener)`)
  .join();
const univariate = "1,2,3,4,4-as-coded";
const marginal = "--guarantee marginal";
const withRivals = `${marginal} --methods paper,tcsurv,dftFixed,dftAdaptiveT,dftAdaptiveCT --known-censoring`;
const mobileColumns = "--time censored_T --event event --features X1,X2,X3 --true-time T --censoring-time C";

const shareAgainstSize = {
  measures: ["share"],
  quick: { n: "200,500,1000", reps: 10 },
  evidence: { n: "200,500,1000", reps: 60 },
  full: { n: "200,500,1000", reps: 200 },
};

const boxPlots = {
  measures: ["coverage", "bound"],
  quick: { n: "1000", reps: 3 },
  evidence: { n: "1000", reps: 10 },
  full: { n: "1000", reps: 100 },
};

export const paperStudies = {
  univariate: { ...shareAgainstSize, flags: "--setting 1,2,3,4 --methods paper" },
  multivariate: {
    ...shareAgainstSize,
    flags: `--setting 5,6 --methods paper --survival ${screenedLibrary} --censoring ${screenedLibrary}`,
    quick: { n: "200,1000", reps: 5 },
    evidence: { n: "200,1000,4000", reps: 15 },
    full: { n: "200,500,1000,4000,8000", reps: 200 },
  },
  marginal: { ...boxPlots, flags: `--setting ${univariate},5,6 ${withRivals} --censoring cox` },
  "gaussian-process": {
    ...boxPlots,
    flags: `--setting ${univariate} ${withRivals} --censoring gaussianProcess`,
    quick: { n: "1000", reps: 2 },
    evidence: undefined,
  },
  "unknown-censoring": {
    ...boxPlots,
    flags: `--setting ${univariate},5,6 ${marginal} --methods paper --censoring cox`,
    // It is drawn beside that study's result for the same method and data sets.
    beside: "marginal",
  },
  "mobile-conditional": {
    ...shareAgainstSize,
    flags: `${mobileColumns} --methods paper --known-censoring`,
    evidence: { n: "200,500,1000", reps: 30 },
    isMobile: true,
  },
  "mobile-marginal": { ...boxPlots, flags: `${mobileColumns} ${withRivals} --censoring cox`, isMobile: true },
};
