import { hashText } from "@tcsurv/core/support";

/** Over the content with its keys sorted, so that a database or a formatter may rewrite the text. It catches accidents, not forgery. */
export function checksumOf(content: object): string {
  const sortKeys = (_: string, value: unknown): unknown =>
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return hashText(JSON.stringify(content, sortKeys)).toString(16).padStart(8, "0");
}
