import { TcsurvError, type Warning } from "@tcsurv/core";
import { counted, listed, quoted } from "@tcsurv/core/support";
import { checkBytes, isFormulaFault, keyOf } from "@tcsurv/dataset/internal";
import { unzipSync } from "fflate";
import { unreadFormat } from "../formats.ts";
import type { Line } from "../line.ts";
import { linesOf } from "./lines.ts";
import { readMeanings } from "./number-formats.ts";
import { type Context, parseSheet, type Sheet } from "./sheet.ts";
import { elementsOf, isTrue, RichText, walkXml } from "./xml.ts";

/** The text of one part of the archive, or "" if it has none of that name. */
type Parts = (path: string | undefined) => string;

interface Tab {
  readonly name: string;
  readonly isHidden: boolean;
  /** A chart has none. */
  readonly path?: string;
}

/** Parts are unpacked only when asked for, so the other sheets cost nothing. */
function openArchive(bytes: Uint8Array, maxBytes: number): Parts {
  let unpacked = 0;
  return (path) => {
    const found = unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (name === "xl/workbook.bin") throw unreadFormat("xlsb");
        if (name === "content.xml") throw unreadFormat("ods");
        if (name.replaceAll("\\", "/").toLowerCase() !== path?.toLowerCase()) return false;
        unpacked += originalSize;
        checkBytes(unpacked, maxBytes);
        return true;
      },
    });
    return new TextDecoder().decode(Object.values(found)[0]);
  };
}

/** What a part refers to, with paths from the root of the archive. */
function relationsOf(parts: Parts, path: string): { id?: string; type: string; path: string }[] {
  const xml = parts(path.replace(/[^/]*$/, "_rels/$&.rels"));
  return elementsOf(xml, "Relationship").map(({ Id, Type = "", Target = "" }) => ({
    id: Id,
    type: Type.slice(Type.lastIndexOf("/") + 1),
    path: decodeURI(new URL(Target, `file:///${path}`).pathname.slice(1)),
  }));
}

function sharedTextsOf(xml: string): string[] {
  const texts: string[] = [];
  const rich = new RichText();
  walkXml(xml, { close: (name, text) => (name === "si" ? texts.push(rich.take()) : rich.close(name, text)) });
  return texts;
}

function openWorkbook(parts: Parts): { tabs: Tab[]; context: Context } {
  const path =
    relationsOf(parts, "").find(({ type }) => type === "officeDocument")?.path ?? "xl/workbook.xml";
  const xml = parts(path);
  const relations = relationsOf(parts, path);
  const sheetPaths = new Map(
    relations.map(({ id, type, path }) => [id, type === "worksheet" ? path : undefined]),
  );
  const partOf = (kind: string): string =>
    parts(relations.find(({ type }) => type === kind)?.path ?? `xl/${kind}.xml`);
  const tabs = elementsOf(xml, "sheet").map(({ name = "", state = "visible", id }) => ({
    name,
    isHidden: state !== "visible",
    path: sheetPaths.get(id),
  }));
  if (tabs.length === 0) throw new Error("It has no sheets.");
  return {
    tabs,
    context: {
      sharedTexts: sharedTextsOf(partOf("sharedStrings")),
      meanings: readMeanings(partOf("styles")),
      countsFrom1904: elementsOf(xml, "workbookPr").some(({ date1904 }) => isTrue(date1904)),
      isStale: elementsOf(xml, "calcPr").some(({ fullCalcOnLoad }) => isTrue(fullCalcOnLoad)),
    },
  };
}

const namesOf = (tabs: readonly Tab[]): string =>
  listed(
    tabs.map(({ name }) => quoted(name)),
    20,
  );

function candidatesFor(wanted: string | number | undefined, tabs: Tab[]): Tab[] {
  const sheets = tabs.filter(({ path }) => path);
  if (wanted === undefined) return sheets.filter(({ isHidden }) => !isHidden);
  const tab = tabs.find(({ name }) => keyOf(name) === keyOf(wanted)) ?? tabs[Number(wanted) - 1];
  if (tab?.path) return [tab];
  throw new TcsurvError(
    "bad-option",
    `There is no sheet of cells ${quoted(String(wanted))}. Set \`sheet\` to one of ${namesOf(sheets)}.`,
  );
}

function chooseSheet(parts: Parts, wanted: string | number | undefined, warnings: Warning[]): Sheet {
  const { tabs, context } = openWorkbook(parts);
  const candidates = candidatesFor(wanted, tabs);
  for (const [index, tab] of candidates.entries()) {
    const sheet = parseSheet(parts(tab.path), context);
    if (sheet.rows.length === 0) continue;
    const others = [...candidates.slice(index + 1), ...tabs.filter(({ isHidden }) => isHidden)];
    if (wanted === undefined && others.length > 0) {
      warnings.push({
        code: "other-sheets",
        message: `The sheet ${quoted(tab.name)} was read. Set \`sheet\` for ${namesOf(others)}.`,
      });
    }
    return sheet;
  }
  const others = tabs.filter((tab) => tab.path && !candidates.includes(tab));
  const remedy =
    others.length > 0 ? `Set \`sheet\` to ${namesOf(others)}.` : "It needs one row for each case.";
  throw new TcsurvError("bad-file", `The sheet is empty. ${remedy}`);
}

const lettersOf = (column: number): string =>
  column > 0 ? lettersOf(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26)) : "";

function remarksOn({ rows, units }: Sheet): Warning[] {
  const remarks = [...units].map(([column, unit]) => ({
    code: "time-unit",
    message: `Column ${lettersOf(column)} is formatted as durations, and was read in ${unit}.`,
  }));
  const faults = rows.flatMap(({ place, columns, cells }) =>
    cells.flatMap((cell, k) => (isFormulaFault(cell) ? `${cell} in ${lettersOf(columns[k])}${place}` : [])),
  );
  const message = `There is no value in ${counted(faults.length, "formula cell")}: ${listed(faults, 4)}. They are not taken as gaps unless listed in \`missing\`.`;
  return faults.length > 0 ? [...remarks, { code: "formula-cells", message }] : remarks;
}

/** The lines of one sheet: the first that is visible and not empty, unless one is named. */
export function readSheet(
  bytes: Uint8Array,
  wanted: string | number | undefined,
  maxBytes: number,
  warnings: Warning[],
): Line[] {
  try {
    const sheet = chooseSheet(openArchive(bytes, maxBytes), wanted, warnings);
    warnings.push(...remarksOn(sheet));
    return linesOf(sheet, maxBytes / 8);
  } catch (cause) {
    if (cause instanceof TcsurvError) throw cause;
    throw new TcsurvError(
      "bad-file",
      "This is a zip archive but not a readable .xlsx workbook. Unpack it, or save the data as CSV.",
      { cause },
    );
  }
}

/** The names of the sheets that hold cells. None if the workbook cannot be opened, which reading it then explains. */
export function sheetNames(bytes: Uint8Array, maxBytes: number): string[] {
  try {
    return openWorkbook(openArchive(bytes, maxBytes)).tabs.flatMap(({ name, path }) => (path ? name : []));
  } catch {
    return [];
  }
}
