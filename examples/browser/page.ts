import type { FitSummary } from "tcsurv/browser";
import cohort from "../rotterdam.csv?raw";
import { ask } from "./connection.ts";
import { byId, download, element, on } from "./dom.ts";

const report = byId<HTMLIFrameElement>("report");

async function load(name: string, bytes: Uint8Array): Promise<void> {
  byId("columns").hidden = byId("results").hidden = true;
  byId("loaded").textContent = "";
  const { names, rows } = await ask("read", bytes);
  byId("loaded").textContent = `${name}: ${rows.toLocaleString("en-US")} rows and ${names.length} columns.`;
  for (const id of ["time", "event"])
    byId(id).replaceChildren(new Option("Choose…", ""), ...names.map((column) => new Option(column, column)));
  byId("event-value").value = "";
  byId("features").replaceChildren(
    element("legend", {}, "Columns that are known at the start, and may be used"),
    ...names.map((column) =>
      element(
        "label",
        {},
        element("input", { type: "checkbox", value: column, checked: true }),
        ` ${column}`,
      ),
    ),
  );
  byId("columns").hidden = false;
}

const checkboxes = (): HTMLInputElement[] => [...byId("features").querySelectorAll("input")];

function hideOutcomeColumns(): void {
  for (const box of checkboxes())
    (box.parentElement as HTMLElement).hidden = [byId("time").value, byId("event").value].includes(box.value);
}

async function loadFile(file: File | undefined): Promise<void> {
  if (file) await load(file.name, new Uint8Array(await file.arrayBuffer()));
}

function caseField(column: FitSummary["columns"][number]): HTMLElement {
  const field =
    column.kind === "category"
      ? element(
          "select",
          {},
          ...[...column.levels, ...column.pooled].map((level) => new Option(level, level)),
        )
      : element("input", { type: "number", step: "any", value: String(column.fill) });
  field.dataset.column = column.name;
  return element("label", {}, column.name, field);
}

async function showCase(): Promise<void> {
  const fields = [...byId("case").querySelectorAll<HTMLInputElement>("[data-column]")];
  const row = Object.fromEntries(fields.map((field) => [field.dataset.column, field.value]));
  const { lowerBound, notes, plot } = await ask("predict", { row, width: byId("case").clientWidth });
  byId("bound").textContent = `Its lower bound is ${Number(lowerBound.toPrecision(6))}.`;
  byId("notes").textContent = notes.join("; ");
  Object.assign(byId("curve"), { src: `data:image/svg+xml,${encodeURIComponent(plot)}`, hidden: false });
}

async function fit(): Promise<void> {
  const options = {
    time: byId("time").value,
    event: byId("event").value,
    eventValue: byId("event-value").value.trim() || undefined,
    alpha: Number((1 - byId("coverage").valueAsNumber / 100).toFixed(12)),
    exclude: checkboxes()
      .filter(({ checked }) => !checked)
      .map(({ value }) => value),
  };
  byId("results").hidden = true;
  byId("working").hidden = false;
  const fitted = await ask("fit", options, ({ stage, done, total }) => {
    byId<HTMLProgressElement>("progress").value = done / total;
    byId("stage").textContent = stage;
  }).finally(() => {
    byId("working").hidden = true;
  });
  report.srcdoc = fitted.report;
  byId("case").replaceChildren(...fitted.summary.columns.map(caseField));
  byId("results").hidden = false;
  await showCase();
}

function fitReportHeight(): void {
  report.style.height = `${(report.contentDocument?.body?.offsetHeight ?? 0) + 4}px`;
}

on("file", "change", () => loadFile(byId("file").files?.[0]));
on("drop", "drop", ({ dataTransfer }) => loadFile(dataTransfer?.files[0]));
on("cohort", "click", async () => {
  await load("The Rotterdam cohort", new TextEncoder().encode(cohort));
  byId("time").value = "days";
  byId("event").value = "relapsed";
  hideOutcomeColumns();
});
on("fit-form", "submit", fit);
on("case-form", "submit", showCase);
on("save-model", "click", async () => download("model.json", await ask("download", "model")));
on("save-predictions", "click", async () =>
  download("predictions.csv", await ask("download", "predictions")),
);
on("save-report", "click", async () => download("report.html", report.srcdoc));

for (const name of ["dragover", "dragleave", "drop"]) {
  byId("drop").addEventListener(name, (event) => {
    event.preventDefault();
    byId("drop").classList.toggle("over", name === "dragover");
  });
}
byId("fit-form").addEventListener("change", hideOutcomeColumns);
report.addEventListener("load", fitReportHeight);
addEventListener("resize", fitReportHeight);
