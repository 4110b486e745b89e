import { readDataset } from "@tcsurv/dataset/internal";
import { encode, toSurvivalData } from "@tcsurv/table";
import { expect, test } from "vitest";
import { codesOf, doubtsOf, expectClose, expectError } from "../../../test/support/expect.ts";
import { patients } from "../../../test/support/files.ts";

const dayOf = (offset) => new Date(Date.UTC(2020, 0, 1 + offset));
const iso = (date) => date.toISOString().slice(0, 10);
const dayFirst = (date) => iso(date).split("-").reverse().join(".");

/** Staff who joined over 500 days and are followed to day 600. */
const staff = patients(200).map((patient, i) => {
  const age = patient.age;
  const days = Math.ceil(patient.days / 3);
  const joined = (i * 37) % 500;
  return { age, joined, time: Math.min(days, 600 - joined), gone: Number(joined + days <= 600) };
});
const truth = { time: staff.map(({ time }) => time), event: staff.map(({ gone }) => gone) };
const outcomeOf = (rows, options) => {
  const { time, event } = toSurvivalData(rows, options).data;
  return { time: [...time], event: [...event] };
};
const dated = (open, write = iso) =>
  staff.map(({ age, joined, time, gone }) => ({
    age,
    from: write(dayOf(joined)),
    to: gone ? write(dayOf(joined + time)) : open,
    gone,
  }));
const timed = (write) => staff.map(({ age, time, gone }, i) => ({ age, t: write(time, gone, i), gone }));
const byDates = { start: "from", end: "to", event: "gone" };
const byTime = { time: "t", event: "gone" };

test.each([
  [null, iso],
  ["9999-12-31", iso],
  ["9999-12-31T23:59:59Z", iso],
  ["12/31/9999", iso],
  ["31.12.9999", dayFirst],
  ["31.12.2099", dayFirst],
  ["31-DEC-4712", iso],
  [99_991_231, iso],
  ["1900-01-01", iso],
  ["1970-01-01", iso],
  ["0001-01-01", iso],
  ["0000-00-00", iso],
  ["00.00.0000", dayFirst],
  ["present", iso],
  [-1, iso],
])("an end of %s asks for the study's end, and with it gives the true times", async (open, write) => {
  await expectError(() => toSurvivalData(dated(open, write), byDates), "bad-value", "`studyEnd`");
  expect(outcomeOf(dated(open, write), { ...byDates, studyEnd: iso(dayOf(600)) })).toEqual(truth);
});

test("a common end of follow-up is no stand-in, and an end can serve as the event", () => {
  expect(toSurvivalData(dated(iso(dayOf(600))), byDates).warnings).toEqual([]);
  const rows = dated("").map(({ gone, ...row }) => row);
  expect(outcomeOf(rows, { ...byDates, event: "to", studyEnd: iso(dayOf(600)) })).toEqual(truth);
});

test("a study's end that cannot be right is refused or doubted", async () => {
  await expectError(
    () => toSurvivalData(dated(""), { ...byDates, studyEnd: "2020-06-01" }),
    "bad-value",
    "before it began",
  );
  expect(doubtsOf(toSurvivalData(dated(""), { ...byDates, studyEnd: iso(dayOf(520)) }))).toEqual([
    "study-end",
  ]);
  await expectError(
    () =>
      toSurvivalData(
        timed((t) => t),
        { ...byTime, studyEnd: "2020-06-01" },
      ),
    "bad-option",
    "needs `start`",
  );
});

test("a stand-in for the start is refused", () =>
  expectError(
    () =>
      toSurvivalData(
        dated(iso(dayOf(600))).with(3, { ...dated(iso(dayOf(600)))[3], from: "1900-01-01" }),
        byDates,
      ),
    "bad-value",
    "row 4",
    "`missing`",
  ));

test("a second column closes the rows that have no time", async () => {
  const rows = staff.map(({ age, time, gone }) => ({
    age,
    t: gone ? time : null,
    seen: gone ? null : time,
    gone,
  }));
  await expectError(() => toSurvivalData(rows, byTime), "bad-value", "`lastSeen`", "too early");
  expect(outcomeOf(rows, { ...byTime, lastSeen: "seen" })).toEqual(truth);
});

test("gaps are left out only if they are like the other rows", async () => {
  expect(
    codesOf(
      toSurvivalData(
        timed((t, _, i) => (i % 8 ? t : null)),
        byTime,
      ),
    ),
  ).toEqual(["rows-left-out"]);
  await expectError(
    () =>
      toSurvivalData(
        timed((t, gone, i) => (gone && i % 3 === 0 ? null : t)),
        byTime,
      ),
    "bad-value",
    "too late",
  );
  const few = [...staff.keys()].filter((i) => !staff[i].gone).slice(0, 7);
  expect(
    doubtsOf(
      toSurvivalData(
        timed((t, _, i) => (few.includes(i) ? null : t)),
        byTime,
      ),
    ),
  ).toEqual(["lopsided-gaps"]);
});

test("a column that marks only the events keeps its blanks as censored, once that is confirmed", async () => {
  const rows = timed((t) => t).map((row) => ({ ...row, gone: row.gone ? "yes" : null }));
  await expectError(() => toSurvivalData(rows, byTime), "ambiguous-event", "`eventValue`");
  expect(outcomeOf(rows, { ...byTime, eventValue: "yes" })).toEqual(truth);
});

test.each([9999, 999, 99_999, 8888, 32_767])(
  "a time of %d among times up to 600 is doubted, until it is called missing",
  (code) => {
    const rows = timed((t, _, i) => (i % 10 ? t : code));
    expect(toSurvivalData(rows, byTime).warnings).toMatchObject([
      { code: "placeholder", columns: ["t"], message: expect.stringMatching(`${code}.*\`missing\``) },
    ]);
    expect(outcomeOf(rows, { ...byTime, missing: [code] }).time).toEqual(truth.time.filter((_, i) => i % 10));
  },
);

test.each([9999, -1])("a time of %d for every censored row takes the study's end", async (code) => {
  const rows = timed((t, gone) => (gone ? t : code));
  await expectError(() => toSurvivalData(rows, { ...byTime, missing: [code] }), "bad-value", "`studyEnd`");
  expect(outcomeOf(rows, { ...byTime, studyEnd: 600 }).time).toEqual(
    staff.map(({ time, gone }) => (gone ? time : 600)),
  );
});

test("spellings of missing stay with the encoding", () => {
  const rows = timed((t) => t).map((row, i) => ({
    ...row,
    age: i % 5 ? row.age : ["-99.0", "not asked"][i % 2],
  }));
  const { encoding } = toSurvivalData(rows, { ...byTime, missing: [-99, "Not asked"] });
  expect(encoding[0].min).toBe(40);
  expect([...encode(encoding, [{ age: -99 }]).values]).toEqual([encoding[0].fill, 1]);
});

test.each([(t) => `${t}+`, (t) => `>${t}`, (t) => `≥ ${t}`, (t) => `${t},0 +`])(
  "a mark of censoring in the time is read as one (%#)",
  async (mark) => {
    const rows = timed((t, gone) => (gone ? t : mark(t)));
    expect(outcomeOf(rows, byTime)).toEqual(truth);
    expect(outcomeOf(rows, { time: "t", event: "t", exclude: ["gone"] })).toEqual(truth);
    await expectError(
      () => toSurvivalData(rows, { ...byTime, eventValue: 0 }),
      "bad-value",
      "says that the event happened",
    );
  },
);

test.each([
  [(t, gone) => (gone ? t : -t), "mark of censoring"],
  [(t, gone) => (gone ? t : -1), "`studyEnd`"],
  [(t, gone) => (gone ? t : "still here"), "`studyEnd`"],
  [(t, gone) => (gone ? t : "Inf"), "`studyEnd`"],
  [(t) => (t < 60 ? "<60" : t), "earliest"],
])("no advice on a time is to drop its row (%#)", (write, phrase) =>
  expectError(() => toSurvivalData(timed(write), byTime), "bad-value", phrase, /^(?!.*(remove|empty the))/is),
);

test.each([
  [(t) => `${t} days`, "days", 1],
  [(t) => `${t} days 12:00:00`, "days", 1, 0.5],
  [(t) => `P${t}D`, "days", 1],
  [(t) => `${t},5 Monate`, "months", 1, 0.5],
  [(t, _, i) => (i % 2 ? `${24 * t}h` : `${t} d`), "days", 1],
  [(t) => `${t}:30:00`, "hours", 1, 0.5],
])("a duration gives its amount and its unit (%#)", (write, unit, scale, more = 0) => {
  const study = readDataset(timed(write), { roles: byTime }, {});
  expect(study.blueprint.unit).toBe(unit);
  expectClose(
    study.data.time,
    truth.time.map((t) => scale * t + more),
  );
});

test("months and days in one column are refused", () =>
  expectError(
    () =>
      toSurvivalData(
        timed((t, _, i) => `${t} ${i % 2 ? "days" : "months"}`),
        byTime,
      ),
    "bad-value",
    "one unit",
  ));

const spans = (write) =>
  staff.map(({ joined, time, gone }) => ({ from: write(joined), to: write(joined + time), gone }));
const monthOf = (offset) => iso(new Date(Date.UTC(1960, offset, 1))).split("-");
const monthName = (offset, locale) =>
  new Date(Date.UTC(1960, offset, 1)).toLocaleDateString(locale, {
    month: "long",
    year: "numeric",
    timeZone: "UTC",
  });

test.each([
  [(k) => Number(monthOf(k).slice(0, 2).join("")), "months", 1],
  [(k) => monthOf(k).slice(0, 2).join("-"), "months", 1],
  [(k) => monthOf(k).slice(0, 2).reverse().join("/"), "months", 1],
  [(k) => monthName(k, "en"), "months", 1],
  [(k) => monthName(k, "fr"), "months", 1],
  [(k) => iso(dayOf(k)), "days", 1],
  [(k) => `${iso(dayOf(k)).replaceAll("-", "")}083000`, "days", 1],
  [(k) => dayOf(k).toLocaleDateString("de", { dateStyle: "long", timeZone: "UTC" }), "days", 1],
  [(k) => dayOf(k) / 1000, "seconds", 86_400],
  [(k) => Number(dayOf(k)), "milliseconds", 86_400_000],
  [(k) => 40 + k / 10, undefined, 0.1],
  [(k) => 200_000 + 7 * k, undefined, 7],
])("starts and ends give their own unit, or none (%#)", (write, unit, scale) => {
  const study = readDataset(spans(write), { roles: byDates }, {});
  expect(study.blueprint.unit).toBe(unit);
  expectClose(
    study.data.time,
    truth.time.map((t) => scale * t),
  );
});

test.each([
  [(k) => 200_001 + 100 * Math.floor(k / 52) + (k % 52), "a week"],
  [(k) => Number(iso(dayOf(k)).slice(2).replaceAll("-", "")), "a month and a day"],
  [(k) => Number(monthOf(k).slice(0, 2).join(".")), "a year and a month"],
])("parts of a date side by side are never subtracted (%#)", (write, phrase) =>
  expectError(() => toSurvivalData(spans(write), byDates), "ambiguous-date", phrase),
);
