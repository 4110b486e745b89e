// Draws each kind of control, for the file that it is about.
import { roleList } from "@tcsurv/dataset/internal";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Control, type Controls, settingOf } from "../options/controls.ts";
import { type Condition, isBlank, listIn, type Settings } from "../options/settings.ts";
import { type Notation, written } from "../options/typed.ts";
import type { Sketch } from "../worker/protocol.ts";
import { type Choice, choicesOf, Items, Select, TextInput, Tick, Ticks } from "./inputs.tsx";

/** What controls are drawn from. */
export interface Form {
  readonly settings: Settings;
  /** The model's own, for a later file. */
  readonly inherited?: object;
  readonly sketch?: Sketch;
  readonly notation: Notation;
  set(changes: Settings): void;
}

const namesIn = ({ sketch }: Form): string[] => sketch?.columns.map(({ name }) => name) ?? [];

const levelsIn = ({ sketch }: Form, column: unknown): readonly string[] | undefined =>
  sketch?.columns.find(({ name }) => name === column)?.levels;

const eventLevels = (form: Form): readonly string[] | undefined =>
  levelsIn(form, form.settings.event ?? (form.inherited as Settings | undefined)?.event);

const comparisons: readonly Choice<string>[] = [
  { label: "is", value: "=" },
  { label: "is not", value: "!=" },
  { label: "is below", value: "<" },
  { label: "is at most", value: "<=" },
  { label: "is above", value: ">" },
  { label: "is at least", value: ">=" },
];

interface FieldProps {
  readonly form: Form;
  readonly control: Control;
  readonly value: unknown;
  onChange(value: unknown): void;
}

function Conditions({ form, control, value, onChange }: FieldProps): VNode {
  const conditions = listIn<Condition>(value);
  const columns = [{ label: "(any row)", value: "" }, ...choicesOf(namesIn(form))];
  return (
    <>
      {[...conditions, { column: "", comparison: "=", value: "" }].map((condition, index) => {
        const change = (part: Partial<Condition>): void =>
          onChange(conditions.toSpliced(index, 1, { ...condition, ...part }).filter(({ column }) => column));
        return (
          <div key={index} class="wide fields">
            <Select
              label={index === 0 ? control.label : "and whose"}
              value={condition.column}
              choices={columns}
              onChange={(column) => change({ column })}
            />
            {condition.column && (
              <>
                <Select
                  label="Comparison"
                  value={condition.comparison}
                  choices={comparisons}
                  onChange={(comparison) => change({ comparison })}
                />
                <TextInput
                  label="Value"
                  value={String(condition.value)}
                  placeholder="empty"
                  suggestions={levelsIn(form, condition.column)}
                  onChange={(text) => change({ value: text })}
                />
              </>
            )}
          </div>
        );
      })}
    </>
  );
}

/** They hold a column that is then no feature. */
const isTaken = (name: string, { settings }: Form): boolean =>
  roleList.some(
    ([role, { takes }]) => takes.startsWith("column") && role !== "groups" && settings[role] === name,
  );

/** The option lists the columns to leave out, and the control those to keep. */
function Features({ form, control, value, onChange }: FieldProps): VNode {
  const excluded = listIn(value);
  const names = namesIn(form).filter((name) => !isTaken(name, form));
  const kept = names.filter((name) => !excluded.includes(name));
  const keep = (chosen: readonly string[]): void =>
    onChange(
      namesIn(form).filter((name) =>
        names.includes(name) ? !chosen.includes(name) : excluded.includes(name),
      ),
    );
  return <Ticks label={control.label} names={names} values={kept} onChange={keep} />;
}

function menuOf(form: Form, { kind, choices = {} }: Control): Choice<unknown>[] | undefined {
  const columns = choicesOf(namesIn(form));
  const unset = (label: string): Choice<unknown> => ({ label, value: undefined });
  switch (kind) {
    case "column":
      return [unset("(none)"), ...columns];
    case "trend":
      return [unset("(none)"), { label: "(the start date)", value: true }, ...columns];
    case "sheet":
      return [unset("(the first)"), ...choicesOf(form.sketch?.sheets ?? [])];
    case "level":
      return [unset("(the most common)"), ...choicesOf(levelsIn(form, form.settings.by) ?? [])];
    case "choice":
      return [unset("Automatic"), ...Object.entries(choices).map(([value, label]) => ({ label, value }))];
    default:
      return undefined;
  }
}

function Field(props: FieldProps): VNode {
  const { form, control, value, onChange } = props;
  const { kind, label, placeholder } = control;
  const menu = menuOf(form, control);
  if (menu)
    return (
      <Select label={label} value={isBlank(value) ? undefined : value} choices={menu} onChange={onChange} />
    );
  const list = { label, values: listIn<unknown>(value).map(String), onChange };
  const levels = eventLevels(form);
  switch (kind) {
    case "conditions":
      return <Conditions {...props} />;
    case "features":
      return <Features {...props} />;
    case "switch":
      return <Tick label={label} isOn={value === true} onChange={onChange} />;
    case "columns":
      return <Ticks {...list} names={namesIn(form)} />;
    case "codes":
      return levels ? <Ticks {...list} names={levels} /> : <Items {...list} names={[]} />;
    case "list":
      return <Items {...list} names={control.suggestsCodes ? (levels ?? []) : []} />;
    default:
      return (
        <TextInput
          label={label}
          value={typeof value === "number" ? written(value, form.notation.mark) : String(value ?? "")}
          unit={kind.startsWith("period") ? form.notation.unit : undefined}
          placeholder={placeholder}
          suggestions={kind === "columnOrValue" ? namesIn(form) : undefined}
          onChange={onChange}
        />
      );
  }
}

export function Fields({ form, controls }: { form: Form; controls: Controls }): VNode {
  return (
    <div class="fields">
      {Object.entries(controls).map(([option, control]) => {
        const setting = settingOf(option, controls);
        return (
          <Field
            key={setting}
            form={form}
            control={control}
            value={form.settings[setting]}
            onChange={(value) => form.set({ [setting]: value })}
          />
        );
      })}
    </div>
  );
}

/** Controls that are folded away. Those that are in use are named on the fold, so that none acts unseen. */
export function Folded({ title, form, controls }: { title: string; form: Form; controls: Controls }): VNode {
  // With thousands of columns, their menus are too slow to draw unseen.
  const [isOpen, setOpen] = useState(false);
  const inUse = Object.keys(controls).filter(
    (option) => !isBlank(form.settings[settingOf(option, controls)]),
  );
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        {title}
        {inUse.length > 0 && (
          <small> In use: {inUse.map((option) => `“${controls[option].label}”`).join(", ")}</small>
        )}
      </summary>
      {isOpen && <Fields form={form} controls={controls} />}
    </details>
  );
}
