import { parquetSchema, type RowGroup, type SchemaElement, type SchemaTree } from "hyparquet";

// The libraries turn decimals into doubles, times into milliseconds, bytes into text and maps into objects. So they are
// given a bare schema: the same stored values and levels, with no meanings. Only the file's footer has the declared one.

/** What the bare schema calls a group's k-th member. A user's name, such as `__proto__`, may be no safe key. */
export const keyAt = (k: number): string => `f${k}`;

export const meaningOf = (element: SchemaElement): string =>
  element.logical_type?.type ?? element.converted_type ?? "";

export const isText = (element: SchemaElement): boolean =>
  ["STRING", "UTF8", "ENUM", "JSON"].includes(meaningOf(element));

export const elementsOf = ({ element, children }: SchemaTree): SchemaElement[] => [
  element,
  ...children.flatMap(elementsOf),
];

/** Each column's elements, as a file's schema. */
export const withRoot = (columns: readonly (readonly SchemaElement[])[]): SchemaElement[] => [
  { name: "root", num_children: columns.length },
  ...columns.flat(),
];

export function bareSchema(declared: SchemaElement[]): SchemaElement[] {
  return withRoot(parquetSchema({ schema: declared }).children.map((node, k) => bare(node, keyAt(k))));
}

function bare(node: SchemaTree, name: string, repetition = node.element.repetition_type): SchemaElement[] {
  const { element, children } = node;
  // The writer repeats only within a standard list, and required groups add no levels.
  if (repetition === "REPEATED")
    return [
      { name, repetition_type: "REQUIRED", converted_type: "LIST", num_children: 1 },
      { name: "list", repetition_type: "REPEATED", num_children: 1 },
      ...bare(node, "element", "REQUIRED"),
    ];
  const own = { name, repetition_type: repetition };
  // Only the library can decode a variant.
  if (meaningOf(element) === "VARIANT") return [{ ...element, ...own }, ...children.flatMap(elementsOf)];
  if (children.length > 0)
    return [
      { ...own, num_children: children.length },
      ...children.flatMap((child, k) => bare(child, keyAt(k))),
    ];
  if (element.type === "INT96") return [{ ...own, type: "FIXED_LEN_BYTE_ARRAY", type_length: 12 }];
  const { type, type_length } = element;
  return [{ ...own, type, type_length, converted_type: isText(element) ? "UTF8" : undefined }];
}

/** Names and types the chunks as in another schema of the same leaves. */
export function relabel(groups: readonly RowGroup[], schema: SchemaElement[]): void {
  const leavesOf = (node: SchemaTree): SchemaTree[] =>
    node.children.length > 0 ? node.children.flatMap(leavesOf) : [node];
  const leaves = parquetSchema({ schema }).children.flatMap(leavesOf);
  for (const { columns } of groups)
    for (const [k, { meta_data: chunk }] of columns.entries())
      if (chunk) Object.assign(chunk, { path_in_schema: leaves[k].path, type: leaves[k].element.type });
}
