import type { DataDescription } from "@tcsurv/describe";
import { type Content, figure, html, page, paragraph, section, table } from "../html.ts";
import { forestPlot, mostDrawnGroups, survivalPlot, weibullPlot } from "../plots/description.ts";
import {
  chanceTable,
  hazardTable,
  lifeTable,
  proportionalSentences,
  type Titled,
  testSentences,
  weibullTable,
} from "../wording/description.ts";
import { unquotedReading } from "../wording/unquoted.ts";

const titled = ({ title, rows }: Titled): Content => [paragraph(title), table(rows)];

export function descriptionPage(description: DataDescription, source?: string): string {
  const { reading, groups, hazardRatios, notes, warnings } = description;
  const [headline, ...lead] = unquotedReading(reading);
  const more = groups.length > mostDrawnGroups ? ` Only the first ${mostDrawnGroups} groups are drawn.` : "";
  return page(
    { title: "tcsurv description", headline, source, lead: lead.length > 0 && paragraph(...lead) },
    warnings,
    section(
      "How long until the event?",
      figure(
        (width) => survivalPlot(groups, description, width),
        `Each band holds its curve's 95% limits. Where few are still at risk, the curve is uncertain.${more}`,
      ),
      paragraph(...testSentences(description)),
      titled(lifeTable(description)),
      html`<details><summary>The curves in figures</summary>${titled(chanceTable(description))}</details>`,
    ),
    hazardRatios.length > 0 &&
      section(
        "What goes with an earlier event?",
        figure(
          (width) => forestPlot(description, width),
          "A line that crosses the dashed one could be chance. A number's ratio is for one unit of it, and none of them shows a cause.",
        ),
        titled(hazardTable(description)),
        paragraph(...proportionalSentences(description)),
      ),
    groups.slice(0, mostDrawnGroups).some(({ weibull }) => weibull) &&
      section(
        "Does the hazard grow with time?",
        figure(
          (width) => weibullPlot(description, width),
          "The dots are the curves above. The Weibull figures can be trusted where they follow their line.",
        ),
        titled(weibullTable(description, true)),
      ),
    notes.length > 0 &&
      section(
        "Notes",
        notes.map((note) => paragraph(note)),
      ),
  );
}
