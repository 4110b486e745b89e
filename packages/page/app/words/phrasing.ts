// How each doubt, and each error that asks for a decision, is put as a question.
import { percent } from "@tcsurv/core/support";
import { conditionWords } from "@tcsurv/dataset/internal";
import type { FitOptions, Remedy, Warning } from "tcsurv/browser";

export interface Phrasing {
  readonly text: string;
  /** Undefined leaves a remedy its plain name. */
  nameOf(remedy: Remedy): string | undefined;
  /** The answer that says that all is well, if there is one. */
  readonly declined?: string;
}

const asking = (text: string, name: string | Phrasing["nameOf"], declined?: string): Phrasing => ({
  text,
  nameOf: typeof name === "string" ? () => name : name,
  declined,
});

const shown = (values: unknown): string => `“${[values].flat().join("”, “")}”`;

function wayToClose(remedy: Remedy): string | undefined {
  if ("lastSeen" in remedy) return "Yes: a column says when each was last seen";
  return "studyEnd" in remedy ? "Yes: I will say when follow-up stopped" : undefined;
}

export function phrasingOf({
  code,
  columns = [],
  values = [],
  remedies = [],
}: Warning): Phrasing | undefined {
  const name = shown(columns[0]);
  const offers = (option: string): boolean => remedies.some((remedy) => option in remedy);
  switch (code) {
    case "ambiguous-event":
      if (remedies.some(({ eventValue }) => Array.isArray(eventValue)))
        return asking(
          `Does only ${shown(remedies[0].eventValue)} in ${name} mean that the event happened?`,
          "Yes",
        );
      if (!offers("eventValue")) return undefined;
      return asking(`Which values of ${name} mean that the event happened?`, ({ eventValue }) =>
        eventValue === null ? "Choose them" : String(eventValue),
      );
    case "event-direction":
      return asking(`Which value of ${name} means that the event happened?`, ({ eventValue }) =>
        String(eventValue),
      );
    case "ambiguous-date":
      if (!offers("dateOrder")) return asking(`Does ${name} hold a spreadsheet's numbers for dates?`, "Yes");
      return asking("Which comes first in these dates?", ({ dateOrder }) =>
        dateOrder === "dmy" ? "The day" : "The month",
      );
    case "ambiguous-number":
      return asking("Which is the decimal mark?", ({ decimal }) =>
        decimal === "." ? "The point" : "The comma",
      );
    case "export-day":
      return asking("On which day was this file exported?", ({ asOf, asNew }) => {
        if (asNew) return "Take every row as a new case";
        return asOf === null ? "On another day" : `On ${asOf}, as at the fit`;
      });
    case "endpoints":
      return asking(`Which outcome in ${name} do you want bounds for?`, ({ where }) =>
        String(Object.values(where as object)),
      );
    case "histories":
      return asking(
        `Are the rows with the same ${name} one case's history?`,
        "Yes, one history",
        "No, separate cases",
      );
    case "repeated-cases":
      if (columns.length > 0)
        return asking(
          `Do rows with the same ${name} belong together?`,
          "Yes, as two eyes of one patient do",
          // Dismissing the doubt does not undo the clusters.
          "No, but keep them together",
        );
      return asking(
        "Are the repeated rows copies of one case?",
        (remedy) => ("cluster" in remedy ? "Yes: I will name the case's column" : "No: a column counts them"),
        "No",
      );
    case "counts":
      return asking(`Does ${name} say how many cases each row stands for?`, "Yes", "No");
    case "leak":
      return asking(
        `${columns.length > 1 ? "Are" : "Is"} ${shown(columns)} known on the day that a case starts?`,
        ({ competing, entry }) => {
          if (entry) return `No: cases are here only if they were event-free until ${shown(entry)}`;
          return competing
            ? "No: it is a competing event"
            : `No: leave ${columns.length > 1 ? "them" : "it"} out`;
        },
        "Yes",
      );
    case "placeholder":
      return asking(`Is ${values[0]} in ${name} a real time?`, "No, it is a code", "Yes");
    case "late-entry":
      return asking(
        "Were some cases first watched long after they began?",
        ({ entry }) => (entry ? `Yes, from ${shown(entry)}` : "Yes: I will say when"),
        "No",
      );
    case "start-or-entry":
      return asking("Did some cases come under observation only after their start (left truncation)?", "Yes");
    case "event-limits":
      return asking(`Are ${shown(columns)} the limits between which each event fell?`, "Yes", "No");
    case "lopsided-gaps":
      if (offers("where"))
        return asking(
          `Does an empty ${name} mean that the outcome is unknown?`,
          "Yes: leave those rows out",
          "No: they had no event",
        );
      return asking(`Are the cases with no ${name} still event-free?`, wayToClose, "No");
    case "study-end":
      return asking(
        "Did follow-up really stop then?",
        ({ asOf }) => (asOf === undefined ? "No: I will correct it" : "Yes: count later ends as censored"),
        "Yes, but keep the later ends",
      );
    case "competing-events":
      return asking(
        `Does one of these values of ${name} rule the event out for good?`,
        ({ competing }) => String(competing),
        "None does",
      );
    case "no-survivors":
      return asking("Has every case really had the event?", "Yes, none is left out of the file");
    case "split-rows":
      return asking("Is each row a whole case?", () => undefined, "Yes");
    case "start-date":
      return asking(`What is to be done with ${shown(columns)}?`, ({ trend }) =>
        trend ? "Let it set a trend" : "Leave it out",
      );
    case "calendar-drift":
    case "safe-drift":
      return asking(
        "Will this change in the risk last?",
        ({ trend, where }) => {
          if (where)
            return `Yes: use only rows with ${conditionWords(where as NonNullable<FitOptions["where"]>).at(-1)}`;
          return trend ? "Yes, carry the trend on" : "Yes, learn from the time since";
        },
        code === "safe-drift" ? "Keep the cautious bounds" : undefined,
      );
    case "late-reporting":
      return asking(
        "Are the latest events yet to be recorded?",
        ({ asOf }) => `Yes: use the records up to ${asOf}`,
        "No, the gain is real",
      );
    case "missing-early-events":
      return asking(
        "Are the cases with an early event missing?",
        ({ entry }) => `Yes: the records begin on ${entry}`,
        "No",
      );
    case "unsupported-trend":
      return asking("Is the trend to be carried on?", "No, leave it out", "Yes");
    case "horizon":
      return asking("Does follow-up stop at that age?", "Yes", "No");
    case "rare-event":
      return asking(
        "Do you want earlier bounds that tell cases apart?",
        ({ alpha }) => `Yes, that ${percent(1 - Number(alpha))} reach`,
        "No",
      );
    case "low-subgroup-coverage":
      return asking(
        "Should the promise hold for such cases on their own?",
        ({ groups }) => (groups ? `Yes, for each ${shown(groups)}` : "Yes, hold each case to its own risk"),
        "No, only overall",
      );
  }
  if (offers("dropBadRows"))
    return asking("What is to be done with the rows whose times are impossible?", (remedy) =>
      remedy.dropBadRows
        ? "Leave them out"
        : wayToClose(remedy)?.replace("Yes:", "They are still event-free:"),
    );
  if (offers("lastSeen")) return asking("Are the cases with no end still event-free?", wayToClose);
  if (offers("censoredCount")) return asking(`Does ${name} count the events of a life table?`, "Yes");
  return code === "doubt" && offers("dismiss")
    ? asking("Are these rows new all the same?", "Yes")
    : undefined;
}
