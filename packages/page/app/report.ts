import { byId, download, element } from "./dom.ts";
import { labelOf } from "./words.ts";

/** Shows a report in place of a container's content, with buttons to keep it and any other files. */
export function showReport(
  id: string,
  html: string,
  name: string,
  files: Record<string, () => void> = {},
): void {
  const report = new DOMParser().parseFromString(html, "text/html");
  for (const flag of report.querySelectorAll<HTMLElement>("[data-option]"))
    flag.replaceWith(labelOf(flag.dataset.option as string) ?? flag);
  const srcdoc = `<!doctype html>${report.documentElement.outerHTML}`;
  const frame = element("iframe", { title: report.title });
  frame.sandbox.add("allow-same-origin");
  frame.srcdoc = srcdoc;
  const fitHeight = (): void => {
    frame.style.height = `${(frame.contentDocument?.body?.offsetHeight ?? 0) + 4}px`;
  };
  // Its height changes with its width, and when a part of it is opened.
  frame.addEventListener("load", () => {
    new ResizeObserver(fitHeight).observe(frame);
    frame.contentDocument?.addEventListener("toggle", fitHeight, true);
  });
  const buttons = Object.entries({ ...files, "Download the report": () => download(name, srcdoc) }).map(
    ([label, onclick]) => element("button", { type: "button", className: "quiet", onclick }, label),
  );
  byId(id).replaceChildren(...buttons, frame);
}
