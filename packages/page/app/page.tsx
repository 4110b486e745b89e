// Starts the page.
import { render } from "preact";
import { initialState } from "./state/state.ts";
import { Store } from "./state/store.ts";
import { App } from "./views/app.tsx";
import { plotWidth } from "./views/case.tsx";
import { slot } from "./views/slot.ts";
import { workerEngine } from "./worker/engine.ts";

const store = new Store(initialState(plotWidth()), workerEngine(slot("engine") as string));
const root = document.getElementById("app") as HTMLElement;
store.onChange = () => render(<App store={store} />, root);
store.show("data");

// A file that is dropped beside its box would take the page's place, and the work with it.
for (const name of ["dragover", "drop"]) addEventListener(name, (event) => event.preventDefault());
