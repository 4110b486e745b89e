// From a file to a fit: preview it, read it back, settle its doubts, and only then fit.
import { counted } from "@tcsurv/core/support";
import type { Warning } from "tcsurv/browser";
import cohort from "../../../examples/rotterdam.csv";
import { ask, askAtLength } from "./connection.ts";
import { afterAnyClick, byId, coalesced, inTurn, on, onFile, showError } from "./dom.ts";
import { fillForm, isFilledIn, optionsOfForm, updateForm, valuesOf } from "./form.ts";
import { askAbout, focusNext } from "./questions.ts";
import { showReport } from "./report.ts";
import { showModel } from "./results.ts";
import { showPreview, sizeOf, sourceOf } from "./source.ts";
import type { Source } from "./worker.ts";

const readForm = byId<HTMLFormElement>("read-form");
let source: Source;
let isUnderstood = false;

function startAfresh(): void {
  for (const id of ["preview", "reading", "columns", "results"]) byId(id).hidden = true;
  byId("loaded").textContent = "";
}

async function load(file: File): Promise<void> {
  startAfresh();
  readForm.reset();
  byId("reading").hidden = false;
  source = sourceOf(file);
  await readAgain();
  byId("columns-title").focus();
}

async function readAgain(): Promise<void> {
  source = sourceOf(source.file, valuesOf(readForm));
  const sketch = await ask("sketch", source);
  const isSame =
    !byId("columns").hidden && byId("preview").dataset.columns === JSON.stringify(sketch.columns);
  byId("preview").dataset.columns = JSON.stringify(sketch.columns);
  byId("loaded").textContent = sizeOf(source, sketch);
  showPreview(sketch);
  if (!isSame) fillForm(sketch);
  byId("columns").hidden = false;
  await describe();
}

/** Reads the study back as the form has it, and asks whatever can be asked without a fit. */
const describe = coalesced(async () => {
  const { alpha, maxTau, interval, trend, ...options } = optionsOfForm();
  const reading = valuesOf(readForm);
  // An answer can change how the file is read.
  if (JSON.stringify(reading) !== JSON.stringify(source.reading)) source = sourceOf(source.file, reading);
  isUnderstood = false;
  let remarks: readonly Warning[] = [];
  try {
    if (isFilledIn()) {
      const found = await ask("describe", { source, options }).finally(afterAnyClick);
      byId("read-back").textContent = found.reading.join(" ");
      byId("unit").placeholder = found.unit ?? "such as days";
      showReport("description", found.report, "description.html");
      remarks = found.doubts.filter(({ code }) => !(trend && code === "start-date"));
      isUnderstood = true;
    }
    byId("error").hidden = true;
    askAbout(remarks, onChange);
  } catch (error) {
    if (askAbout([error as Warning], onChange)) byId("error").hidden = true;
    else showError(error);
  }
  byId("understood").hidden = !isUnderstood;
});

function onChange(): void {
  updateForm();
  byId("stale").hidden = false;
  void describe();
}

async function fit(): Promise<void> {
  // Once more, since an answer may have been promised and not given.
  await describe();
  if (!isUnderstood || byId("questions").hasChildNodes()) return focusNext();
  const origin = { source, options: optionsOfForm() };
  const { warnings } = await showModel(await askAtLength("fit", origin), origin);
  const fitAgain = (): void => {
    onChange();
    inTurn(fit);
  };
  askAbout(
    warnings.filter(({ remedies }) => remedies?.length),
    fitAgain,
  );
}

onFile("file", load);
onFile("model-file", async (file) => {
  startAfresh();
  const { rows } = await showModel(await file.text());
  byId("loaded").textContent = `${file.name}: a model of ${counted(rows, "row")}.`;
});
on("cohort", "click", () => load(new File([cohort], "the Rotterdam cohort")));
on("read-form", "change", readAgain);
on("read-form", "submit", readAgain);
on("fit-form", "submit", fit);
byId("fit-form").addEventListener("change", onChange);

for (const name of ["dragover", "dragleave", "drop"] as const) {
  byId("drop").addEventListener(name, (event) => {
    event.preventDefault();
    byId("drop").classList.toggle("over", name === "dragover");
    // The files can be read only while the event lasts.
    const [file] = name === "drop" ? (event.dataTransfer?.files ?? []) : [];
    if (file) inTurn(() => load(file));
  });
}
