import type { VNode } from "preact";
import cohort from "../../../../examples/rotterdam.csv";
import { sketchIn } from "../state/inputs.ts";
import type { Store } from "../state/store.ts";
import { attendToFirst } from "./attention.ts";
import { ChosenFile, DropBox } from "./file.tsx";
import { Button, FileInput } from "./inputs.tsx";

export function DataStep({ store }: { store: Store }): VNode {
  const choose = async (file: File): Promise<void> => {
    await store.choose("study", file);
    await store.settled();
    if (store.state.step === "data") attendToFirst(".question button", "#next");
  };
  return (
    <>
      <DropBox store={store} place="study">
        <p>Drop a CSV, Excel, Parquet or JSON file here, or a saved model.</p>
        <FileInput label="Choose a file" onChoose={choose} />
      </DropBox>
      <FileInput label="Open a saved model" onChoose={(file) => store.choose("model", file)} />
      <Button isQuiet onClick={() => choose(new File([cohort], "the Rotterdam cohort"))}>
        Try the Rotterdam breast-cancer cohort
      </Button>
      <ChosenFile store={store} place="study" hasPreview />
      {sketchIn(store.state, "study") && (
        <button id="next" type="button" onClick={() => store.show("outcome")}>
          Next: say what happened
        </button>
      )}
    </>
  );
}
