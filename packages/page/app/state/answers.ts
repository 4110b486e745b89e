// Answers to questions, each of which can be undone.
import { isBlank, isSame, listIn, type Settings } from "../options/settings.ts";
import type { Answer, Setup } from "./state.ts";

const holds = (list: unknown, item: unknown): boolean =>
  listIn<unknown>(list).some((other) => isSame(item, other));

const addedBy = ({ before, after }: Answer, name: string): unknown[] =>
  listIn<unknown>(after[name]).filter((item) => !holds(before[name], item));

export function answered(setup: Setup, answer: Omit<Answer, "before">): Setup {
  const before = Object.fromEntries(Object.keys(answer.after).map((name) => [name, setup.settings[name]]));
  return {
    ...setup,
    settings: { ...setup.settings, ...answer.after },
    answers: [...setup.answers, { ...answer, before }],
  };
}

/** A list loses only what the answer added, and keeps whatever came later. */
export function undone(setup: Setup, answer: Answer): Setup {
  const restored = Object.entries(answer.after).map(([name, value]) => {
    if (!Array.isArray(value)) return [name, answer.before[name]];
    const kept = listIn<unknown>(setup.settings[name]).filter((item) => !holds(addedBy(answer, name), item));
    return [name, [...kept, ...listIn<unknown>(answer.before[name]).filter((item) => !holds(value, item))]];
  });
  const settings: Settings = { ...setup.settings, ...Object.fromEntries(restored) };
  return { ...setup, settings, answers: setup.answers.filter((other) => other !== answer) };
}

/** Those that no later change has overruled. */
export function standingAnswers({ settings, answers }: Setup): Answer[] {
  const stands = (answer: Answer): boolean =>
    Object.entries(answer.after).every(([name, value]) =>
      Array.isArray(value)
        ? addedBy(answer, name).every((item) => holds(settings[name], item))
        : settings[name] === value || (isBlank(value) && isBlank(settings[name])),
    );
  return answers.filter(stands);
}

export const isBorne = ({ answers }: Setup, topic: string): boolean =>
  answers.some((answer) => answer.topic === topic && Object.keys(answer.after).length === 0);
