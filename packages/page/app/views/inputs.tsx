// Plain form elements. Each shows a value and reports a change, and keeps nothing of its own.
import type { ComponentChildren, VNode } from "preact";
import { useId } from "preact/hooks";

interface Labelled {
  readonly label: string;
}

export interface Choice<Value> {
  readonly label: string;
  readonly value: Value;
}

export const choicesOf = (names: readonly string[]): Choice<string>[] =>
  names.map((name) => ({ label: name, value: name }));

export function Button({
  onClick,
  isQuiet,
  children,
}: {
  onClick(): void;
  isQuiet?: boolean;
  children: ComponentChildren;
}): VNode {
  return (
    <button type="button" class={isQuiet ? "quiet" : undefined} onClick={() => onClick()}>
      {children}
    </button>
  );
}

interface TextProps extends Labelled {
  readonly value: string;
  readonly unit?: string;
  readonly placeholder?: string;
  readonly isDate?: boolean;
  readonly suggestions?: readonly string[];
  onChange(value: string): void;
}

/** Numbers are typed as text too, since a browser's own field drops a decimal mark that its language lacks. */
export function TextInput({
  label,
  value,
  unit,
  placeholder,
  isDate,
  suggestions,
  onChange,
}: TextProps): VNode {
  const id = useId();
  const kind = isDate
    ? ({ type: "date" } as const)
    : ({ type: "text", list: suggestions && `${id}-list` } as const);
  return (
    <div class="field">
      <label for={id}>{unit ? `${label} (${unit})` : label}</label>
      <input
        {...kind}
        id={id}
        value={value}
        placeholder={placeholder}
        autocomplete="off"
        onInput={(event) => onChange(event.currentTarget.value)}
      />
      {suggestions && <Suggestions id={`${id}-list`} values={suggestions} />}
    </div>
  );
}

function Suggestions({ id, values }: { id: string; values: readonly string[] }): VNode {
  return (
    <datalist id={id}>
      {values.map((value) => (
        <option key={value} value={value} />
      ))}
    </datalist>
  );
}

interface SelectProps<Value> extends Labelled {
  readonly value: Value;
  readonly choices: readonly Choice<Value>[];
  onChange(value: Value): void;
}

/** A menu cuts off a longer name. */
const longestInMenu = 22;
const longestInNarrowMenu = 14;

export function Select<Value>({ label, value, choices: given, onChange }: SelectProps<Value>): VNode {
  const id = useId();
  // The menu must never show another value than the one in use.
  const choices = given.some((choice) => choice.value === value)
    ? given
    : [...given, { label: String(value), value }];
  const chosen = choices.findIndex((choice) => choice.value === value);
  return (
    <div class={choices.some((choice) => choice.label.length > longestInNarrowMenu) ? "field long" : "field"}>
      <label for={id}>{label}</label>
      <select
        id={id}
        value={String(chosen)}
        onChange={(event) => onChange(choices[event.currentTarget.selectedIndex].value)}
      >
        {choices.map((choice, index) => (
          <option key={`${index} ${choice.label}`} value={index}>
            {choice.label}
          </option>
        ))}
      </select>
      {choices[chosen].label.length > longestInMenu && <small>{choices[chosen].label}</small>}
    </div>
  );
}

export function Tick({
  label,
  isOn,
  onChange,
}: Labelled & { isOn: boolean; onChange(isOn: boolean): void }): VNode {
  return (
    <label class="tick">
      <input type="checkbox" checked={isOn} onChange={(event) => onChange(event.currentTarget.checked)} />{" "}
      {label}
    </label>
  );
}

interface ListProps extends Labelled {
  readonly names: readonly string[];
  readonly values: readonly string[];
  onChange(values: string[]): void;
}

export function Ticks({ label, names, values, onChange }: ListProps): VNode {
  const toggled = (name: string, isOn: boolean): string[] =>
    isOn ? [...values, name] : values.filter((other) => other !== name);
  return (
    <fieldset class="wide ticks">
      <legend>{label}</legend>
      {[...new Set([...names, ...values])].map((name) => (
        <Tick
          key={name}
          label={name}
          isOn={values.includes(name)}
          onChange={(isOn) => onChange(toggled(name, isOn))}
        />
      ))}
    </fieldset>
  );
}

/** A box for each item and one more, so that an item can hold any character. */
export function Items({ label, names, values, onChange }: ListProps): VNode {
  const id = useId();
  const typed = (index: number, text: string): string[] =>
    values.toSpliced(index, 1, text).filter((value) => value !== "");
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {[...values, ""].map((value, index) => (
        <input
          key={index}
          id={index === 0 ? id : undefined}
          aria-label={index === 0 ? undefined : `Another (${index + 1})`}
          type="text"
          list={`${id}-list`}
          value={value}
          placeholder={index === 0 ? undefined : "another"}
          onInput={(event) => onChange(typed(index, event.currentTarget.value))}
        />
      ))}
      <Suggestions id={`${id}-list`} values={names} />
    </div>
  );
}

export function FileInput({ label, onChoose }: Labelled & { onChoose(file: File): void }): VNode {
  const id = useId();
  const take = (input: HTMLInputElement): void => {
    const [file] = input.files ?? [];
    // The same file can then be chosen again.
    input.value = "";
    if (file) onChoose(file);
  };
  return (
    <span class="file">
      <input id={id} type="file" onChange={(event) => take(event.currentTarget)} />
      <label for={id}>{label}</label>
    </span>
  );
}
