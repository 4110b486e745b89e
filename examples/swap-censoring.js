// Double robustness. The survival model is wrong on purpose, so the promise rests on the censoring model.
import { cox, kaplanMeier } from "tcsurv";
import { simulate } from "tcsurv/studies";

// Dropout here depends strongly on the feature: Cox is right, and Kaplan–Meier is wrong.
for (const censoring of [cox(), kaplanMeier()]) {
  const { cells } = await simulate({
    setting: "selective-dropout",
    reps: 30,
    guarantee: "marginal",
    survival: kaplanMeier(),
    censoring,
  });
  console.log(
    `censoring by ${censoring.name}: true coverage ${cells[0].trueCoverage.toFixed(3)}, promised 0.900`,
  );
}
