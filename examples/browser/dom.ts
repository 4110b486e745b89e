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

/** Messages name options as code does; here they become the page's own words. */
const fieldNames = new Map([["eventValue", "“Value that marks the event”"]]);

/** Handles an event, one at a time, and shows on the page whatever goes wrong. */
export function on<Name extends keyof HTMLElementEventMap>(
  id: string,
  name: Name,
  handle: (event: HTMLElementEventMap[Name]) => Promise<void>,
): void {
  byId<HTMLElement>(id).addEventListener(name, async (event) => {
    event.preventDefault();
    const controls = [...document.querySelectorAll<HTMLButtonElement>("button, #file")];
    if (controls[0].disabled) return;
    for (const control of controls) control.disabled = true;
    const shown = Object.assign(byId("error"), { hidden: true });
    try {
      await handle(event);
    } catch (error) {
      shown.textContent = (error as Error).message.replace(
        /`(\w+)`/g,
        (_, option) => fieldNames.get(option) ?? option,
      );
      shown.hidden = false;
      shown.scrollIntoView({ block: "nearest" });
    } finally {
      for (const control of controls) control.disabled = false;
    }
  });
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
