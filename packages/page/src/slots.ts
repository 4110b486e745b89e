/** A page with a value in the empty script element of that id. No text in the value can end the element. */
export function withJson(html: string, id: "calculator" | "model", value: unknown): string {
  const slot = `<script type="application/json" id="${id}">`;
  return html.replace(slot, () => slot + JSON.stringify(value).replaceAll("<", "\\u003c"));
}
