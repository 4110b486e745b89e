import { afterEach, expect, test, vi } from "vitest";
import { expectClose } from "../../../test/support/expect.ts";
import { aboutUsualRow } from "../src/numerics/compressed-design.ts";
import { denseDesign } from "../src/numerics/dense-design.ts";
import { compiled } from "../src/numerics/panel.wasm.ts";
import { createRandom } from "../src/numerics/random.ts";
import { workspaceFor } from "../src/numerics/simd.ts";

afterEach(() => vi.unstubAllGlobals());

const random = createRandom(2);
const normals = (length) => Float64Array.from({ length }, random.normal);
const sumOver = (count, term) => Array.from({ length: count }, (_, i) => term(i)).reduce((a, b) => a + b);

/** Two numbers, and then the scaled and centred indicators of a category. */
function withCategory(rows, columns) {
  const values = normals(rows * columns);
  for (let row = 0; row < rows; row++) {
    const level = 1 + random.below(columns - 1);
    for (let j = 2; j < columns; j++) values[row * columns + j] = (+(j === level) - 0.1) * j;
  }
  return values;
}

test.each([
  [1, 1, "numbers"],
  [63, 3, "numbers"],
  [130, 13, "numbers"],
  [64, 4, "numbers"],
  [201, 17, "a category"],
])("the products of %d rows and %d columns of %s are their sums", (rows, columns, kind) => {
  const x = kind === "numbers" ? normals(rows * columns) : withCategory(rows, columns);
  expect(aboutUsualRow(x, rows, columns)).toBeTypeOf(kind === "a category" ? "object" : "undefined");
  const design = denseDesign(x, rows, columns);
  const byRow = normals(rows);
  const byColumn = normals(columns);
  const at = (row, j) => x[row * columns + j];
  const gram = [...byColumn].flatMap((_, j) =>
    [...byColumn].map((_, k) => sumOver(rows, (row) => byRow[row] * at(row, j) * at(row, k))),
  );
  expectClose(design.gram(byRow), gram, 1e-10);
  expectClose(
    design.multiply(byColumn),
    byRow.map((_, row) => sumOver(columns, (j) => at(row, j) * byColumn[j])),
    1e-10,
  );
  expectClose(
    design.project(byRow),
    byColumn.map((_, j) => sumOver(rows, (row) => at(row, j) * byRow[row])),
    1e-10,
  );
  const total = byColumn.slice();
  design.addRow(rows - 1, 3, total);
  expectClose(
    total,
    byColumn.map((value, j) => value + 3 * at(rows - 1, j)),
    1e-10,
  );
});

test("without WebAssembly a cross-product has the same bits", async () => {
  const x = normals(300 * 11);
  const weights = normals(300);
  expect(workspaceFor(compiled, 1).kernel).toBeDefined();
  const withSimd = denseDesign(x, 300, 11).gram(weights);
  vi.stubGlobal("WebAssembly", undefined);
  vi.resetModules();
  const { gram } = await import("../src/numerics/gram.ts");
  expect(gram(x, 300, 11, weights)).toEqual(withSimd);
});
