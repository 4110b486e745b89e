// Messages name options as code does. Here they name the page's own controls.
import { renameOptions } from "@tcsurv/core";

/** Of two controls for one option, that within `scope` is meant. */
export function labelOf(option: string, scope: ParentNode = document): string | undefined {
  const selector = `:is(input, select, fieldset):is([name="${option}"], [data-option~="${option}"])`;
  const control =
    scope.querySelector<HTMLInputElement>(selector) ?? document.querySelector<HTMLInputElement>(selector);
  const label = control?.dataset.label ?? control?.labels?.[0]?.textContent?.trim();
  return label && `“${label}”`;
}

/** The user's own text, in quotes, may hold a full stop. */
const sentencesOf = (message: string): string[] =>
  message.match(/(?:"(?:[^"\\]|\\.)*"|.)+?(?:\.\s+|$)/gs) ?? [];

const optionsIn = (sentence: string): string[] => {
  const options: string[] = [];
  renameOptions(sentence, (option) => void options.push(option));
  return options;
};

/** Advice about an option that the page lacks is left out. */
export function inPageWords(message: string, scope?: ParentNode): string {
  return sentencesOf(message)
    .filter((sentence, i) => i === 0 || optionsIn(sentence).every((option) => labelOf(option)))
    .map((sentence) => renameOptions(sentence, (option) => labelOf(option, scope) ?? option))
    .join("");
}

/** What a message found, without its advice, which a question gives as buttons. */
export const findingOf = (message: string): string =>
  inPageWords(
    sentencesOf(message)
      .filter((sentence, i) => i === 0 || optionsIn(sentence).length === 0)
      .join(""),
  );
