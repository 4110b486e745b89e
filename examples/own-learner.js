// A learner made from the same kit as the built-in ones, so it is checked, saved and loaded as they are.
// This one gives every row the Nelson–Aalen curve of the rows that are like it in one feature.
import {
  cox,
  defineLearner,
  defineModel,
  fields,
  fit,
  loadModel,
  parseSaved,
  readTable,
  sweepRiskSets,
} from "tcsurv";

function twoGroups(options) {
  return defineLearner({
    kind: "twoGroups",
    options,
    schema: { feature: fields.text, above: fields.optional(fields.finite, 0) },
    fit(data, { settings: { feature, above } }) {
      const { values, columns, names } = data.features;
      const column = names.indexOf(feature);
      if (column < 0) throw new Error(`There is no feature ${feature}.`);
      const rows = Int32Array.from(data.time.keys()).sort((a, b) => data.time[a] - data.time[b]);
      const isHigh = (row) => values[row * columns + column] > above;
      const low = hazardsOf(
        data,
        rows.filter((row) => !isHigh(row)),
      );
      return twoGroupsModel({ columns, column, above, low, high: hazardsOf(data, rows.filter(isHigh)) });
    },
  });
}

function hazardsOf(data, rows) {
  const hazards = { times: [], jumps: [] };
  sweepRiskSets(data, rows, (start, _end, failed, survivors) => {
    hazards.times.push(data.time[rows[start]]);
    hazards.jumps.push(failed / (failed + survivors));
  });
  return hazards;
}

function twoGroupsModel(state) {
  const { columns, column, above } = state;
  const survivalAt = ({ times, jumps }, time) =>
    Math.exp(-jumps.reduce((total, jump, k) => (times[k] <= time ? total + jump : total), 0));
  return defineModel({
    columns,
    curves(features, times) {
      const [low, high] = [state.low, state.high].map((group) =>
        times.map((time) => survivalAt(group, time)),
      );
      return (row) => (step) => (features.values[row * columns + column] > above ? high : low)[step];
    },
    toJSON: () => ({ kind: "twoGroups", ...state }),
  });
}

function decodeTwoGroups(json) {
  const index = fields.integer(0);
  const hazards = fields.shape({ times: fields.numbers, jumps: fields.numbers });
  const schema = fields.shape({
    columns: index,
    column: index,
    above: fields.finite,
    low: hazards,
    high: hazards,
  });
  return twoGroupsModel(parseSaved("two-group model", schema, json));
}

const patients = await readTable(new URL("rotterdam.csv", import.meta.url));
const model = await fit(patients, {
  time: "days",
  event: "relapsed",
  survival: [twoGroups({ feature: "nodes", above: 3 }), cox()],
  censoring: cox(),
});
console.table(model.summary.survival.learners);

try {
  twoGroups({ feature: "nodes", abov: 3 });
} catch (error) {
  console.log("A misspelt option:", error.message);
}

const again = loadModel(JSON.stringify(model), { decoders: { twoGroups: decodeTwoGroups } });
console.log("The first three bounds, loaded again:", ...again.lowerBound(patients.slice(0, 3)));
