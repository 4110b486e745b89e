import { rowOf } from "@tcsurv/core/data";
import type { Explanation } from "@tcsurv/report";
import type { NewCases } from "../model/cases.ts";
import type { Rule } from "../model/rule.ts";
import type { ModelState } from "../model/state.ts";
import { shapleyValues } from "./shapley.ts";
import { boundsOf, type Case, inputsOf, typicalCase } from "./variations.ts";

/** Shares out the way from a typical case's bound to each row's. The typical case has lasted as long as the row. */
export function explainCases(model: ModelState, rule: Rule, cases: NewCases, seed: number): Explanation[] {
  const inputs = inputsOf(model);
  return Array.from({ length: cases.features.rows }, (_, row) => {
    const own: Case = { features: rowOf(cases.features, row), group: cases.groups?.[row] };
    const [typical, survived] = [typicalCase(model, cases.entry?.[row]), cases.survived?.[row]];
    const players = inputs.filter(
      ({ start, end, setsGroup }) =>
        (setsGroup && own.group !== typical.group) ||
        own.features.subarray(start, end).some((value, k) => value !== typical.features[start + k]),
    );
    const mixed = (members: Uint8Array): Case => {
      const features = typical.features.slice();
      let { group } = typical;
      players.forEach(({ start, end, setsGroup }, j) => {
        if (!members[j]) return;
        for (let k = start; k < end; k++) features[k] = own.features[k];
        if (setsGroup) group = own.group;
      });
      return { features, group };
    };
    const shares = shapleyValues(
      players.length,
      (coalitions) => boundsOf(model, rule, coalitions.map(mixed), survived),
      seed,
    );
    const [baseline, lowerBound] = boundsOf(model, rule, [typical, own], survived);
    const contributions = Object.fromEntries(
      inputs.map((input) => [input.name, shares[players.indexOf(input)] ?? 0]),
    );
    return { baseline, lowerBound, contributions };
  });
}
