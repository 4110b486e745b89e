// Brings what has just arrived into view, and to the keyboard.

export function attendTo(element: HTMLElement | null | undefined): void {
  element?.focus({ preventScroll: true });
  element?.scrollIntoView({ block: element.tagName === "BUTTON" ? "center" : "start" });
}

/** The first element that any of the selectors finds, once the page has been drawn. */
export function attendToFirst(...selectors: string[]): void {
  setTimeout(() =>
    attendTo(selectors.map((selector) => document.querySelector<HTMLElement>(selector)).find(Boolean)),
  );
}
