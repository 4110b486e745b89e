// Double robustness: the bounds need one right curve of the two. Here short-lived cases drop out far sooner.
import { compare, cox, kaplanMeier, lognormal } from "tcsurv";
import { drawSample, setting } from "tcsurv/studies";

const { time, event, features } = drawSample(setting("selective-dropout"), 4000, 1).data;
const rows = Array.from(time, (days, i) => ({ days, ended: event[i], w: features.values[i] }));

// Kaplan–Meier ignores the feature, and so is wrong for both curves.
for (const survival of [lognormal(), kaplanMeier()]) {
  const { candidates } = await compare(rows, {
    time: "days",
    event: "ended",
    survival,
    candidates: { cox: { censoring: cox() }, kaplanMeier: { censoring: kaplanMeier() } },
  });
  for (const { name, medianBound } of candidates)
    console.log(`S by ${survival.name}, G by ${name}: a median bound of ${medianBound.toFixed(2)}`);
}
console.log("With the right S, the bounds hardly move. With the wrong one, they rest on G.");
