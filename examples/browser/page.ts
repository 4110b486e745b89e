import type { Warning } from "tcsurv/browser";
import cohort from "../rotterdam.csv?raw";
import { fillCase, showCase } from "./case.ts";
import { ask } from "./connection.ts";
import { byId, choicesOf, download, inTurn, on, onFile } from "./dom.ts";
import { fillForm, optionsOfForm } from "./form.ts";
import { askAbout } from "./questions.ts";
import type { Shown, Sketch } from "./worker.ts";

const report = byId<HTMLIFrameElement>("report");
let data: Sketch & { readonly name: string };

const bytesOf = async (file: File): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());
const describe = (name: string, { rows, columns }: Sketch): string =>
  `${name}: ${rows.toLocaleString("en-US")} rows and ${columns.length} columns.`;

function startAfresh(): void {
  byId("columns").hidden = byId("results").hidden = true;
  byId("loaded").textContent = "";
  byId("questions").replaceChildren();
}

async function load(file: File): Promise<void> {
  startAfresh();
  data = { ...(await ask("read", await bytesOf(file))), name: file.name };
  byId("loaded").textContent = describe(file.name, data);
  fillForm(data);
  byId("columns").hidden = false;
  byId("columns-title").focus();
}

async function openModel(file: File): Promise<void> {
  startAfresh();
  const model = await ask("open", await file.text());
  byId("loaded").textContent = `${file.name}: a model of ${model.summary.rows.toLocaleString("en-US")} rows.`;
  await show(model);
}

/** The rows that the predictions are for, if there are any yet. */
function aimAt(target: typeof data | undefined): void {
  byId("target").textContent = target ? `Bounds for ${describe(target.name, target)}` : "";
  byId("survived").replaceChildren(...choicesOf("None", target?.columns ?? []));
  byId("apply").hidden = !target;
}

async function show({ summary, report: page }: Shown, target?: typeof data): Promise<void> {
  report.srcdoc = page;
  fillCase(summary);
  aimAt(target);
  byId("as-of").value = "";
  byId("as-of-field").hidden = summary.outcome.start === undefined || summary.outcome.subject !== undefined;
  byId("doubted").hidden = summary.doubts.length === 0;
  byId("results").hidden = false;
  byId("case-title").focus();
  await showCase();
}

async function fit(): Promise<void> {
  const askUser = (remarks: readonly Warning[]): boolean => askAbout(remarks, () => inTurn(fit));
  askUser([]);
  byId("results").hidden = true;
  byId("working").hidden = false;
  try {
    const fitted = await ask("fit", optionsOfForm(), ({ stage, done, total }) => {
      byId<HTMLProgressElement>("progress").value = done / total;
      byId("stage").textContent = stage;
    });
    await show(fitted, data);
    askUser(fitted.summary.warnings);
  } catch (error) {
    if (!askUser([error as Warning])) throw error;
  } finally {
    byId("working").hidden = true;
  }
}

function fitReportHeight(): void {
  report.style.height = `${(report.contentDocument?.body?.offsetHeight ?? 0) + 4}px`;
}

onFile("file", load);
onFile("model-file", openModel);
onFile("other-file", async (file) => {
  aimAt(undefined);
  aimAt({ ...(await ask("readOther", await bytesOf(file))), name: file.name });
});
on("cohort", "click", () => load(new File([cohort], "The Rotterdam cohort")));
on("fit-form", "submit", fit);
on("case-form", "submit", showCase);
on("save-model", "click", async () => download("model.json", await ask("model", undefined)));
on("save-report", "click", async () => download("report.html", report.srcdoc));
on("save-predictions", "click", async () => {
  const survived = byId("survived").value || byId("as-of").value || undefined;
  download("predictions.csv", await ask("predictions", { survived }));
});

for (const name of ["dragover", "dragleave", "drop"] as const) {
  byId("drop").addEventListener(name, (event) => {
    event.preventDefault();
    byId("drop").classList.toggle("over", name === "dragover");
    // The files can be read only while the event lasts.
    const [file] = name === "drop" ? (event.dataTransfer?.files ?? []) : [];
    if (file) inTurn(() => load(file));
  });
}
byId("case-form").addEventListener("input", showCase);
report.addEventListener("load", fitReportHeight);
addEventListener("resize", fitReportHeight);
