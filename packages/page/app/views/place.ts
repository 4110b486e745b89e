// One file's part of the state, as the views take it.
import { answered } from "../state/answers.ts";
import { inSetup, setSettings } from "../state/changes.ts";
import { glimpseOf, notationIn } from "../state/inputs.ts";
import type { Answer, Place } from "../state/state.ts";
import type { Store } from "../state/store.ts";
import type { Form } from "./controls.tsx";

export interface PlaceProps {
  readonly store: Store;
  readonly place: Place;
}

export function formIn(store: Store, place: Place): Form {
  const { state } = store;
  return {
    settings: state[place]?.settings ?? {},
    inherited: place === "use" ? state.model?.summary.outcome : undefined,
    sketch: glimpseOf(state, place),
    notation: notationIn(state, place),
    set: (changes) => store.change(setSettings(place, changes)),
  };
}

export function giveAnswer(store: Store, place: Place, answer: Omit<Answer, "before">): void {
  store.change(inSetup(place, (setup) => answered(setup, answer)));
}
