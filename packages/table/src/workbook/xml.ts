import { Parser } from "saxen";

export type Attributes = Readonly<Record<string, string | undefined>>;

export interface XmlHandlers {
  open?(name: string, attributes: () => Attributes): void;
  /** `text` is what came since the last tag, so an element without children gets its content. */
  close?(name: string, text: string): void;
}

const entities = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

function withoutEntities(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(#x?)?(\w+);/g, (whole, base, name) =>
    base
      ? String.fromCodePoint(Number.parseInt(name, base === "#" ? 10 : 16))
      : (entities.get(name) ?? whole),
  );
}

/** Writers choose their own prefixes, so names are given without them. */
const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

export function walkXml(xml: string, { open, close }: XmlHandlers): void {
  if (xml === "") return;
  let text = "";
  const parser = new Parser();
  parser.on("openTag", (name, written) => {
    text = "";
    open?.(localName(name), () => {
      const attributes: Record<string, string> = {};
      for (const [key, value] of Object.entries(written()))
        attributes[localName(key)] = withoutEntities(value);
      return attributes;
    });
  });
  parser.on("text", (more) => {
    text += withoutEntities(more);
  });
  parser.on("cdata", (more) => {
    text += more;
  });
  parser.on("closeTag", (name) => close?.(localName(name), text));
  parser.parse(xml);
}

export function elementsOf(xml: string, wanted: string): Attributes[] {
  const found: Attributes[] = [];
  walkXml(xml, { open: (name, attributes) => name === wanted && found.push(attributes()) });
  return found;
}

export const isTrue = (value: string | undefined): boolean => value === "1" || value === "true";

/** Gathers a text that comes in runs, without its reading aids. Pass it every tag that closes. */
export class RichText {
  private runs: string[] = [];

  close(name: string, text: string): void {
    if (name === "t") this.runs.push(text);
    else if (name === "rPh") this.runs.pop();
  }

  take(): string {
    return this.runs
      .splice(0)
      .join("")
      .replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  }
}
