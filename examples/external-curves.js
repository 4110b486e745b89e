// Calibrate curves that came from elsewhere, such as a published formula. Here it is too hopeful.
import { calibrate, modelFrom } from "tcsurv";
import { drawSample, setting } from "tcsurv/studies";

const survival = modelFrom(([w], time) => Math.exp(-((time / (4 + 3 * w)) ** 2)));
const censoring = modelFrom((_features, time) => Math.exp(-0.33 * time));

// For your own rows, use survivalData({ features, time, event }). They must be new to both curves.
const { data } = drawSample(setting(3), 3000, 1);
const times = Array.from({ length: 300 }, (_, j) => (j + 1) / 30);
const calibration = await calibrate(data, { survival, censoring, times });

const future = drawSample(setting(3), 10_000, 2);
const covered = calibration
  .lowerBound(future.data.features)
  .filter((bound, row) => future.eventTime[row] >= bound);
console.log(
  `The formula's ${calibration.tau} quantile, not its 0.1, keeps the promise: true coverage ${covered.length / 10_000}.`,
);
