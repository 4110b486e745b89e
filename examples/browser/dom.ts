import { renameOptions } from "tcsurv/browser";

export const byId = <Element extends HTMLElement = HTMLInputElement>(id: string): Element =>
  document.getElementById(id) as Element;

/** Strings among the children become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Messages name options as code does; here they become the names of the page's own fields. */
export function inPageWords(message: string): string {
  return renameOptions(message, (option) => {
    const field = document.querySelector<HTMLInputElement>(`[name="${option}"]`);
    const label = field?.dataset.label ?? field?.labels?.[0]?.textContent?.trim();
    return label ? `“${label}”` : option;
  });
}

function showError(error: unknown): void {
  const shown = byId("error");
  shown.textContent = inPageWords((error as Error).message);
  shown.hidden = false;
  shown.scrollIntoView({ block: "nearest" });
}

let queue = Promise.resolve();

/** Does the page's work one piece at a time, and shows whatever goes wrong. Buttons keep the focus while they wait. */
export function inTurn(work: () => Promise<void>): void {
  const setBusy = (isBusy: boolean): void => {
    for (const button of document.querySelectorAll("button")) button.ariaDisabled = String(isBusy);
  };
  queue = queue.then(async () => {
    setBusy(true);
    byId("error").hidden = true;
    await work().catch(showError);
    setBusy(false);
  });
}

export function on<Name extends keyof HTMLElementEventMap>(
  id: string,
  name: Name,
  handle: (event: HTMLElementEventMap[Name]) => Promise<void>,
): void {
  byId<HTMLElement>(id).addEventListener(name, (event) => {
    event.preventDefault();
    const button = event instanceof SubmitEvent ? event.submitter : (event.currentTarget as HTMLElement);
    if (button?.ariaDisabled !== "true") inTurn(() => handle(event));
  });
}

/** The same file can then be chosen again. */
export function onFile(id: string, handle: (file: File) => Promise<void>): void {
  const input = byId(id);
  input.addEventListener("change", () => {
    const [file] = input.files ?? [];
    input.value = "";
    if (file) inTurn(() => handle(file));
  });
}

export function labelled(text: string, field: HTMLElement, id: string): HTMLElement {
  return element("div", {}, element("label", { htmlFor: id }, text), Object.assign(field, { id }));
}

export const choicesOf = (none: string, values: readonly string[]): HTMLOptionElement[] => [
  new Option(none, ""),
  ...values.map((value) => new Option(value, value)),
];

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
