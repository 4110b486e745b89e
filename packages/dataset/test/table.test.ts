import { expect, test } from "vitest";
import { TableBuilder } from "../src/table/builder.ts";
import { Notation } from "../src/table/notation.ts";

function tableWith(cells) {
  const batch = {
    names: ["x"],
    rows: cells.map((cell) => [cell]),
    places: cells.map((_, row) => row + 2),
    unit: "line",
  };
  return new TableBuilder().add(batch).finish(new Notation(), []);
}

test.each([255, 256, 257])("cells of %i characters come back whole", (length) => {
  const cells = Array.from({ length: 600 }, (_, row) => String(row).padStart(length, "x"));
  const column = tableWith(cells).column("x");
  expect(cells.map((_, row) => column.cell(row))).toEqual(cells);
});

test("some rows of some rows have their own numbers", () => {
  const table = tableWith(["10", "text", "30", "40", "50"]);
  const { values, isText } = table
    .select(Int32Array.of(4, 1, 2))
    .select(Int32Array.of(1, 0))
    .column("x")
    .numbers();
  expect([...values]).toEqual([Number.NaN, 50]);
  expect([...isText]).toEqual([1, 0]);
});
