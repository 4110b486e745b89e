// A fitted model, and all that can be asked of it.
import { ahead } from "@tcsurv/report/internal";
import type { FitOptions, FitSummary } from "tcsurv/browser";
import { fillCase, showCase } from "./case.ts";
import { ask, askAtLength } from "./connection.ts";
import { byId, choicesOf, download, on, onFile } from "./dom.ts";
import { listOf } from "./form.ts";
import { showReport } from "./report.ts";
import { sizeOf, sourceOf } from "./source.ts";
import { inPageWords } from "./words.ts";
import type { Source } from "./worker.ts";

/** What a model was made from, if that was in this tab. */
interface Origin {
  readonly source: Source;
  readonly options: FitOptions;
}

let model: { readonly saved: string; readonly summary: FitSummary; readonly origin?: Origin };
let source: Source;

export async function showModel(saved: string, origin?: Origin): Promise<FitSummary> {
  const { summary, report } = await ask("open", { saved, source: origin?.source });
  model = { saved, summary, origin };
  const { start, studyEnd, asOf = studyEnd } = summary.outcome;
  showReport("fitted", report, "report.html");
  fillCase(summary);
  await aimAt(origin?.source);
  byId("today").value = origin ? String(asOf ?? "") : "";
  byId("today-field").hidden = start === undefined;
  byId("backtest").hidden = !origin || start === undefined;
  byId("within").value = String(Number((ahead(summary)[50] || summary.followUp / 10).toPrecision(1)));
  byId("doubted").textContent = summary.doubts
    .map(({ message }) => `In doubt: ${inPageWords(message)}`)
    .join(" ");
  byId("stale").hidden = true;
  byId("results").hidden = false;
  byId("case-title").focus();
  await showCase();
  return summary;
}

/** The rows that the model is to be used on, if there are any yet. */
async function aimAt(target: Source | undefined): Promise<void> {
  byId("apply").hidden = true;
  byId("target").textContent = byId("verdict").textContent = byId("outcome").textContent = "";
  if (!target) return;
  const sketch = await ask("sketch", target);
  source = target;
  byId("target").textContent = `Using ${sizeOf(target, sketch)}`;
  for (const id of ["survived", "by"]) byId(id).replaceChildren(...choicesOf("None", sketch.columns));
  // The fit's own rows would flatter it.
  byId("evaluate").hidden = target === model.origin?.source;
  byId("apply").hidden = false;
}

function conclude(
  { headline, report }: Record<"headline" | "report", string>,
  name: string,
  files?: Record<string, () => void>,
): void {
  byId("verdict").textContent = headline;
  showReport("outcome", report, name, files);
}

const given = (id: string): string | undefined => byId(id).value || undefined;
/** Its control is hidden, and empty, unless the model has dates. */
const today = (): string | undefined => (given("survived") ? undefined : given("today"));

onFile("other-file", (file) => {
  byId("today").value = "";
  return aimAt(sourceOf(file));
});
on("case-form", "submit", showCase);
byId("case-form").addEventListener("input", showCase);
on("save-model", "click", async () => download("model.json", model.saved));
on("save-predictions", "click", async () => {
  download(
    "predictions.csv",
    await ask("predictions", { source, options: { survived: given("survived") ?? today() } }),
  );
});
on("forecast", "click", async () => {
  const within = listOf(byId("within").value).map(Number);
  const options = { within, asOf: today(), survived: given("survived"), by: given("by") };
  const forecast = await ask("forecast", { source, options });
  conclude(forecast, "forecast.html", {
    "Download each running case": () => download("forecast.csv", forecast.csv),
  });
});
on("evaluate", "click", async () => {
  conclude(
    await askAtLength("evaluate", { saved: model.saved, source, options: { studyEnd: given("today") } }),
    "evaluation.html",
  );
});
on("backtest", "click", async () => {
  conclude(await askAtLength("backtest", model.origin as Origin), "backtest.html");
});
