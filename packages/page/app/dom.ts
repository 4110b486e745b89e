import { inPageWords } from "./words.ts";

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

export function showError(error: unknown, scope?: HTMLElement): void {
  const { name, message } = error as Error;
  if (name !== "AbortError")
    Object.assign(byId("error"), { textContent: inPageWords(message, scope), hidden: false });
}

let queue = Promise.resolve();

/** Does the page's work one piece at a time, and shows whatever goes wrong. Buttons keep the focus while they wait. */
export function inTurn(work: () => Promise<void>, scope?: HTMLElement): void {
  const setBusy = (isBusy: boolean): void => {
    for (const button of document.querySelectorAll("button:not(#cancel)"))
      button.ariaDisabled = String(isBusy);
  };
  queue = queue.then(async () => {
    setBusy(true);
    byId("error").hidden = true;
    await work().catch((error) => showError(error, scope));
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
    if (button?.ariaDisabled !== "true")
      inTurn(() => handle(event), byId(id).closest("section") ?? undefined);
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

/** While the work is on its way, further calls make it run only once more. */
export function coalesced(work: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  let isStale = false;
  return () => {
    isStale = true;
    running ??= (async () => {
      while (isStale) {
        isStale = false;
        await work();
      }
    })().finally(() => {
      running = undefined;
    });
    return running;
  };
}

let released = Promise.resolve();

addEventListener("pointerdown", () => {
  released = new Promise((resolve) => {
    for (const name of ["pointerup", "pointercancel"])
      addEventListener(name, () => setTimeout(resolve), { once: true });
    // A menu that opens can swallow the release.
    setTimeout(resolve, 1000);
  });
});

/** Waits for any click to end, since moving a button from under the pointer would lose it. */
export const afterAnyClick = (): Promise<void> => released;
