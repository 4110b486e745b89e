// Reports, tables, remarks and downloads.
import { isDoubt } from "@tcsurv/core/support";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Warning } from "tcsurv/browser";
import type { Controls } from "../options/controls.ts";
import { inPageWords } from "../words/messages.ts";
import { Button } from "./inputs.tsx";

export function download(name: string, content: Blob | string): void {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

interface ReportProps {
  readonly html: string;
  /** Of its download. */
  readonly name: string;
  readonly isHeadlineSaid?: boolean;
}

/** In a shadow root, which keeps its style apart and, unlike a frame, needs no script to size it. */
export function Report({ html, name, isHeadlineSaid }: ReportProps): VNode {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const report = new DOMParser().parseFromString(html, "text/html");
    const root = host.current?.shadowRoot ?? host.current?.attachShadow({ mode: "open" });
    report.querySelector("main")?.style.setProperty("padding", "16px 0");
    if (isHeadlineSaid) report.querySelector("h1")?.remove();
    root?.replaceChildren(...report.head.querySelectorAll("style"), report.body);
  }, [html, isHeadlineSaid]);
  return (
    <>
      <Button isQuiet onClick={() => download(name, html)}>
        Download the report
      </Button>
      <div class="report" ref={host} />
    </>
  );
}

export function Preview({ rows: [header, ...rows] }: { rows: readonly (readonly string[])[] }): VNode {
  return (
    <div class="scroll">
      <table>
        <thead>
          <tr>
            {header.map((name, column) => (
              <th key={column}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells, row) => (
            <tr key={row}>
              {cells.map((cell, column) => (
                <td key={column}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Remarks({
  warnings,
  controls,
}: {
  warnings: readonly Warning[];
  controls: Controls;
}): VNode | null {
  if (warnings.length === 0) return null;
  return (
    <ul class="remarks">
      {warnings.map((warning) => (
        <li key={warning.message} class={isDoubt(warning) ? "doubt" : undefined}>
          {isDoubt(warning) && <strong>The promise is in doubt. </strong>}
          {inPageWords(warning.message, controls)}
        </li>
      ))}
    </ul>
  );
}
