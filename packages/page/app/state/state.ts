// The page's one state. It is never changed in place, and all that is shown is drawn from it.
import type { Progress, Warning } from "tcsurv/browser";
import type { CaseEntries } from "../case/fields.ts";
import type { Job } from "../options/jobs.ts";
import type { Settings } from "../options/settings.ts";
import type { HeldFile, ModelFacts, Outcome, Task } from "../worker/protocol.ts";

export type Step = "data" | "outcome" | "look" | "case" | "use" | "report";

/** A question that has been answered, with what it takes to undo that. */
export interface Answer {
  readonly topic: string;
  readonly question: string;
  readonly label: string;
  readonly before: Settings;
  /** Empty if the remark was only borne. */
  readonly after: Settings;
}

/** A file, and all that the user has said about it. None of that outlives the file. */
export interface Setup {
  readonly file: HeldFile;
  readonly settings: Settings;
  readonly answers: readonly Answer[];
  /** Those that the settings were made for. */
  readonly columns?: readonly string[];
}

/** "study" is the file to fit, and "use" the one to use a model on. */
export type Place = "study" | "use";

/** What a model was fitted from, if that was in this tab. */
export interface Origin {
  readonly study: Setup;
  readonly key: string;
  readonly options: Readonly<Record<string, unknown>>;
}

export interface Model extends Omit<ModelFacts, "saved"> {
  readonly file: HeldFile;
  readonly origin?: Origin;
}

export interface State extends Readonly<Partial<Record<Place, Setup>>> {
  readonly step: Step;
  /** Every model of this tab, so that no new one costs an unsaved one. */
  readonly models: readonly Model[];
  readonly model?: Model;
  /** A file that was given as a saved model. */
  readonly offered?: HeldFile;
  readonly entries: CaseEntries;
  readonly job?: Job;
  /** Each task's last outcome, with the key of the input that made it. */
  readonly results: Readonly<Partial<Record<Task, Outcome<unknown> & { readonly key: string }>>>;
  /** The long task that is under way. */
  readonly work?: { readonly task: Task; readonly progress?: Progress };
  /** Why the last file could not be taken. */
  readonly refusal?: Warning;
  readonly plotWidth: number;
}

export const initialState = (plotWidth: number): State => ({
  step: "data",
  models: [],
  entries: {},
  results: {},
  plotWidth,
});
