import { renameOptions, type Warning } from "@tcsurv/core";
import { flagFor, isDoubt } from "@tcsurv/core/support";
import { version } from "../package.json";
import { style } from "./style.ts";
import { unquoted } from "./wording/unquoted.ts";

/** Text that is already HTML. Anything else is escaped when it is put in a page. */
class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** Control characters, and those that would reorder the text around them, are shown as unknown. */
export const visible = (text: string): string =>
  text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, "\ufffd");

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === "object") return content.map(render).join("");
  if (content === false || content === undefined) return "";
  return visible(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, i) => part + render(contents[i])).join(""));
}

/** The first row is the header. Columns after the first are numbers, unless `isProse`. */
export function table([header, ...rows]: readonly (readonly string[])[], isProse = false): Markup {
  return html`<div class="scroll"><table class="${isProse ? "prose" : "numbers"}">
<thead><tr>${header.map((cell) => html`<th>${cell}</th>`)}</tr></thead>
<tbody>${rows.map((cells) => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody></table></div>`;
}

export function section(title: string, ...contents: Content[]): Markup {
  return html`<section><h2>${title}</h2>${contents}</section>\n`;
}

/** Messages name options as code does, such as `eventValue`. Here they become flags, marked so that a form can put its own labels. */
function withFlags(text: string): Content {
  return renameOptions(text.replaceAll("\0", "\ufffd"), (option) => `\0${option}\0`)
    .split("\0")
    .map((part, i) => (i % 2 ? html`<code data-option="${part}">${flagFor(part)}</code>` : part));
}

export const paragraph = (...sentences: string[]): Markup => html`<p>${withFlags(sentences.join(" "))}</p>`;

/** Draws a plot at two widths, of which the page shows one, so that its text stays legible on a phone. */
export function figure(draw: (width: number) => string, howToRead: string): Markup {
  const [wide, narrow] = [720, 350].map((width) => new Markup(draw(width)));
  return html`<figure><div class="wide">${wide}</div><div class="narrow">${narrow}</div><figcaption>${howToRead}</figcaption></figure>`;
}

/** Small plots side by side, or one above another on a phone. */
export function panels(plots: readonly string[], howToRead: string): Markup {
  return html`<figure><div class="panels">${plots.map((plot) => new Markup(plot))}</div><figcaption>${howToRead}</figcaption></figure>`;
}

function remarks(title: "Doubts" | "Warnings", warnings: readonly Warning[]): Content {
  const items = Array.from(new Set(warnings.map(unquoted)), (text) => html`<li>${withFlags(text)}</li>`);
  const omission =
    warnings.some((warning) => unquoted(warning) !== warning.message) &&
    html`<p>So that this report can be shared, it does not quote the lines and cells concerned.</p>`;
  return (
    items.length > 0 &&
    html`<aside class="${title.toLowerCase()}"><h2>${title}</h2><ul>${items}</ul>${omission}</aside>`
  );
}

/** What a report opens with. */
export interface Heading {
  readonly title: string;
  readonly headline: string;
  /** The name of the file that it is about. */
  readonly source?: string;
  readonly lead?: Content;
}

export function page(
  { title, headline, source, lead }: Heading,
  warnings: readonly Warning[],
  ...contents: Content[]
): string {
  const made = `${new Date().toLocaleDateString("sv")}, by tcsurv ${version}`;
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,"><title>${title}</title><style>${new Markup(style)}</style></head>
<body><main><header><p class="kind">${title}</p><h1>${headline}</h1>
<p class="made">${source ? `From ${source} on` : "Made on"} ${made}</p>${lead}</header>
${remarks("Doubts", warnings.filter(isDoubt))}${remarks(
  "Warnings",
  warnings.filter((warning) => !isDoubt(warning)),
)}
${contents}
</main></body></html>
`.text;
}

export const promiseFooter: Content = html`<footer>The promise is about future cases as a whole, not about each one. It rests on a large sample, on new cases resembling these, and on censoring saying nothing about the event beyond what the features say.</footer>`;
