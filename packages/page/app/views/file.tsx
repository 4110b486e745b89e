// A file that has been chosen, and how it is read.
import { counted } from "@tcsurv/core/support";
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { only, without } from "../options/controls.ts";
import { glimpseOf, outcomeOf, readingControlsIn, sketchIn, sketchTasks } from "../state/inputs.ts";
import type { Sketch } from "../worker/protocol.ts";
import { Fields, Folded } from "./controls.tsx";
import { formIn, type PlaceProps } from "./place.ts";
import { ErrorCard } from "./questions.tsx";
import { Preview, Remarks } from "./results.tsx";

export function DropBox({ store, place, children }: PlaceProps & { children: ComponentChildren }): VNode {
  const [isOver, setOver] = useState(false);
  const onDrag = (event: DragEvent): void => {
    event.preventDefault();
    setOver(event.type === "dragover");
    const [file] = event.type === "drop" ? (event.dataTransfer?.files ?? []) : [];
    if (file) void store.choose(place, file);
  };
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the box holds a button that does the same.
    <div class={isOver ? "drop over" : "drop"} onDragOver={onDrag} onDragLeave={onDrag} onDrop={onDrag}>
      {children}
    </div>
  );
}

function rowsOf({ columns }: Sketch): string[][] {
  const rows = columns[0]?.firstCells.map((_, row) => columns.map(({ firstCells }) => firstCells[row])) ?? [];
  return [columns.map(({ name }) => name), ...rows];
}

export function ChosenFile({
  store,
  place,
  hasPreview,
}: PlaceProps & { hasPreview?: boolean }): VNode | null {
  const { state } = store;
  const setup = state[place];
  if (!setup) return null;
  const outcome = outcomeOf(state, sketchTasks[place]);
  const error = outcome?.error ?? outcome?.output.error;
  const sketch = sketchIn(state, place);
  const controls = readingControlsIn(state, place);
  const form = formIn(store, place);
  const inView = (glimpseOf(state, place)?.sheets.length ?? 0) > 1 ? ["sheet"] : [];
  const size = sketch && `${counted(sketch.rows, "row")} and ${counted(sketch.columns.length, "column")}.`;
  return (
    <>
      <p class="loaded" role="status">
        <strong>{setup.file.name}</strong>: {size ?? (error ? "it could not be read." : "reading it…")}
      </p>
      <Fields form={form} controls={only(controls, inView)} />
      {error && <ErrorCard error={error} store={store} place={place} controls={controls} />}
      <Remarks warnings={sketch?.warnings ?? []} controls={controls} />
      {sketch && hasPreview && <Preview rows={rowsOf(sketch)} />}
      {Object.keys(controls).length > 0 && (
        <Folded title="Was it read wrongly?" form={form} controls={without(controls, inView)} />
      )}
    </>
  );
}
