import { createRandom } from "@tcsurv/core/numerics";
import { describeData } from "@tcsurv/describe";
import { expect, test } from "vitest";
import { codesOf, doubtsOf, expectClose, expectError } from "../../../test/support/expect.ts";
import { adviceRates, day, stories, survivalAt, withRemedy } from "../../../test/support/lives.ts";

const { uniform, below, normal } = createRandom(11);
const waitFor = (mean) => Math.ceil(-mean * Math.log(1 - uniform()));
const lives = Array.from({ length: 500 }, (_, id) => {
  const life = waitFor(400);
  const watched = 1 + below(1500);
  return { id, time: Math.min(life, watched), event: Number(life <= watched), wait: waitFor(250) };
});
const times = [100, 300, 600];
const plain = { time: "t", event: "e", times };
const dated = { start: "from", end: "to", event: "e", times };
const rowsOf = (more = () => ({}), cases = lives) =>
  cases.map((life) => ({ t: life.time, e: life.event, ...more(life) }));
const datedRowsOf = (more = () => ({}), cases = lives) =>
  cases.map((life) => ({ from: day(life.id), to: day(life.id + life.time), e: life.event, ...more(life) }));
const expectCurve = (read, cases, at = times) => {
  expect(read.doubts).toEqual([]);
  expectClose(
    read.overall.survival.map(({ estimate }) => estimate),
    at.map((time) => survivalAt(cases, time)),
  );
};
/** The first doubt, or else the error. */
const objectionTo = (rows, options) =>
  describeData(rows, options).then(
    ({ doubts }) => doubts[0],
    (error) => error,
  );

test.each(Object.keys(stories))(
  "%s: the advice leads to the true curve, with no later column left",
  async (story) => {
    expect(await adviceRates(story, 400, 2)).toMatchObject({ right: 2, clean: 2 });
  },
);

const entrants = lives.filter(({ wait, time }) => wait < time).map((life) => ({ ...life, entry: life.wait }));

test("an entry is one reading of a time within a life, and each reading has its median", async () => {
  const rows = rowsOf(({ entry }) => ({ x: entry }), entrants);
  const { message, remedies } = await objectionTo(rows, plain);
  expect(remedies).toEqual([{ exclude: ["x"] }, { entry: "x" }]);
  const [without, withEntry] = await Promise.all(
    remedies.map((one) => describeData(rows, { ...plain, ...one })),
  );
  expectCurve(withEntry, entrants);
  expect(message).toContain(`\`exclude\`, for a median of ${without.overall.median.estimate}.`);
  expect(message).toContain(`\`entry\`, for a median of ${withEntry.overall.median.estimate}.`);
});

test("an entry with a slip in it is offered together with leaving that row out", async () => {
  const rows = rowsOf(({ entry, time, id }) => ({ x: id === entrants[0].id ? time + 50 : entry }), entrants);
  const { remedies } = await objectionTo(rows, plain);
  expectCurve(await describeData(rows, { ...plain, ...remedies[1] }), entrants.slice(1));
});

test("a date of entry is asked about though it is no feature, and one of a last payment is not", async () => {
  const rows = datedRowsOf(
    ({ id, entry, time }) => ({ seen: day(id + entry), paid: day(id + Math.max(1, time - below(30))) }),
    entrants,
  );
  const { columns, remedies } = await objectionTo(rows, dated);
  expect(columns).toEqual(["seen"]);
  expectCurve(await describeData(rows, { ...dated, ...remedies[1] }), entrants);
});

const treated = rowsOf(({ wait, time }) => ({
  when: wait < time ? wait : "",
  given: Number(wait < time),
  age: 40 + below(30),
}));

test("a treatment's flag is doubted with its time, even once that is left out, and dismissed with it", async () => {
  expect((await objectionTo(treated, plain)).columns).toEqual(["when", "given"]);
  for (const chosen of [{ exclude: ["when"] }, { features: ["given", "age"] }])
    expect((await objectionTo(treated, { ...plain, ...chosen })).remedies).toEqual([{ exclude: ["given"] }]);
  expect(await objectionTo(treated, { ...plain, dismiss: ["leak:when"] })).toBeUndefined();
  expect((await describeData(treated, { ...plain, exclude: ["when", "given"] })).reading.at(-1)).toBe(
    'Taken to be known at the start: "age".',
  );
});

const treatedOn = (never) =>
  datedRowsOf(({ id, wait, time }) => ({
    when: wait < time ? day(id + wait) : never,
    given: Number(wait < time),
  }));

test.each([
  ["horizon", treated, { ...plain, horizon: 200 }],
  ["asOf", treatedOn(""), { ...dated, asOf: day(450) }],
  [
    "asOf that alone closes the open ends",
    treatedOn("").map((row) => ({ ...row, to: row.e ? row.to : "" })),
    { ...dated, asOf: day(450) },
  ],
])("a later treatment is doubted under a cut by %s", async (_, rows, options) => {
  expect((await objectionTo(rows, options)).columns).toEqual(["when", "given"]);
});

test("an entry that may come after the horizon is offered as it stands, and gives the true curve", async () => {
  const rows = rowsOf(({ entry }) => ({ x: entry }), entrants);
  const options = { ...plain, horizon: 310, times: [100, 300] };
  expect((await objectionTo(rows, options)).remedies).toEqual([{ exclude: ["x"] }, { entry: "x" }]);
  expectCurve(await describeData(rows, { ...options, entry: "x" }), entrants, options.times);
});

test.each(["by", "strata", "groups"])(
  "a treatment's flag stays in doubt while it is `%s`",
  async (option) => {
    const options = { ...plain, exclude: ["when", "given"], [option]: "given" };
    const { columns, remedies, message } = await objectionTo(treated, options);
    expect(columns).toEqual(["given"]);
    expect(remedies).toEqual([]);
    expect(message).toContain(`take "given" out of \`${option}\``);
    expect(await objectionTo(treated, { ...options, dismiss: ["leak:given"] })).toBeUndefined();
    const byArm = treated.map((row, i) => ({ ...row, arm: i % 2 }));
    expect(await objectionTo(byArm, { ...options, features: ["age"], [option]: "arm" })).toBeUndefined();
  },
);

test.each(["9999-12-31", "2099-12-31", "1900-01-01", "0000-00-00", "never"])(
  "a treatment's date is found with %s for never",
  async (never) => {
    const rows = treatedOn(never);
    const first = rows.findIndex(({ given }) => !given);
    expect((await objectionTo(rows.slice(first), dated)).columns).toEqual(["when", "given"]);
  },
);

test.each([500, 10])("a date of entry is asked about with one in %i blank", async (every) => {
  const rows = datedRowsOf(({ id, entry }) => ({ seen: day(id + entry) }), entrants);
  const gapped = rows.map((row, i) => (i % every ? row : { ...row, seen: "" }));
  expect(await objectionTo(gapped, dated)).toMatchObject({
    columns: ["seen"],
    message: expect.stringContaining("write it for every row"),
  });
});

test.each([
  ["months, rounded up", (days) => Math.ceil(days / 30.44), (days) => days],
  ["tenths of a year", (days) => Number((days / 365.25).toFixed(1)), (days) => days],
  ["days, beside completed months", (days) => days, (days) => Math.floor(days / 30.44)],
])("a treatment's time is found in %s", async (_, own, timed) => {
  const rows = treated.map((row) => ({ ...row, t: timed(row.t), when: row.when && own(row.when) }));
  expect((await objectionTo(rows, plain)).columns).toEqual(["when", "given"]);
});

test("a useless treatment seems to help as a feature, and does not as a history", async () => {
  const ratioIn = async (rows, options) =>
    (await describeData(rows, { ...options, features: ["given"] })).hazardRatios[0];
  expect((await ratioIn(treated, plain)).upper).toBeLessThan(0.5);
  const history = lives.flatMap(({ id, time, event, wait }) =>
    wait < time
      ? [
          { id, from: 0, to: wait, e: 0, given: 0 },
          { id, from: wait, to: time, e: event, given: 1 },
        ]
      : [{ id, from: 0, to: time, e: event, given: 0 }],
  );
  const { estimate, upper } = await ratioIn(history, { ...dated, subject: "id" });
  const standardError = Math.log(upper / estimate) / 1.96;
  expect(Math.abs(Math.log(estimate))).toBeLessThan(3 * standardError);
});

test("the flag of a treatment's date is found in a file that gives its times as numbers", async () => {
  const rows = rowsOf(({ id, wait, time }) => ({
    diagnosed: day(id),
    on: wait < time ? day(id + wait) : "",
    given: Number(wait < time),
  }));
  expect((await objectionTo(rows, plain)).columns).toEqual(["on", "given"]);
});

test("a row with both the event and a competing flag had the event first", async () => {
  const first = ({ time, event, wait }) => (wait < time ? "relapse" : event ? "death" : "well");
  const rows = lives.map((life) => ({
    t: Math.min(life.time, life.wait),
    e: Number(first(life) === "relapse"),
    died: life.event,
    first: first(life),
  }));
  const read = await describeData(rows, { ...plain, competing: ["died"], features: [] });
  const coded = { ...plain, event: "first", eventValue: "relapse", competing: ["death"], features: [] };
  expect(read.overall).toEqual((await describeData(rows, coded)).overall);
  expect(codesOf(read)).toContain("event-coding");
});

test.each([
  ["death within 30 days", 500, ({ time, event }) => ({ x: Number(event && time <= 30) })],
  ["a cause, with few censored", 24, ({ event }) => ({ x: event ? ["a", "b"][below(2)] : "" })],
  [
    "the last year",
    200,
    ({ id, time }) => ({ year: 2000 + Math.floor(id / 40), x: 2000 + Math.floor(id / 40 + time / 365.25) }),
  ],
])("%s is a leak", async (_, size, more) => {
  expect(await objectionTo(rowsOf(more, lives.slice(0, size)), plain)).toMatchObject({
    code: "leak",
    columns: ["x"],
  });
});

test("a level that has no events, and an hour that seldom passes the time, are no leaks", async () => {
  const cured = Array.from({ length: 150 }, () => ({ t: 1 + below(1500), e: 0, stage: "I" }));
  const rows = [...rowsOf(() => ({ stage: ["II", "III"][below(2)] })), ...cured];
  expect(doubtsOf(await describeData(rows, plain))).toEqual([]);
  const deliveries = Array.from({ length: 3000 }, () => {
    const hour = 11 + 10 * uniform();
    return { hour, t: hour * Math.exp(0.5 + 0.18 * normal()), e: 1 };
  });
  expect(doubtsOf(await describeData(deliveries, plain))).toEqual([]);
});

/** All are followed until day 900, and the ends up to `known` are written. */
const leavers = lives.map((life) => ({ ...life, event: 1, time: 2 * life.wait }));
const leaversOn = leavers.map(({ id, time }) => ({
  time: Math.min(time, 900 - id),
  event: Number(id + time <= 900),
}));
const leaverRows = (write, known = 900) =>
  leavers.map(({ id, time }) => write(id, id + time <= known ? id + time : undefined));
const byEnds = { start: "from", end: "to", event: "to", studyEnd: day(900), times };
const serial = (days) => 40_909 + days;

test.each([
  ["ends that are known ahead", leaverRows((from, to) => ({ from: day(from), to: to && day(to) }), 990), {}],
  ["serial dates", leaverRows((from, to) => ({ from: serial(from), to: to && serial(to) })), {}],
  [
    "a column of who is still there",
    leaverRows((from, to) => ({ from: day(from), to: to && day(to), e: to ? "non" : "oui" })),
    { event: "e" },
  ],
  [
    "a word for some of the missing ends",
    leaverRows((from, to) => ({ from: day(from), to: to ? day(to) : ["", "en cours"][from % 2] })),
    {},
  ],
])("%s: the first remedy gives the true curve", async (_, rows, given) => {
  const options = { ...byEnds, ...given };
  const { remedies } = await objectionTo(rows, options);
  expectCurve(await describeData(rows, withRemedy(options, remedies[0])), leaversOn);
});

test("one word for every missing end means still running, and that is said", async () => {
  const rows = leaverRows((from, to) => ({ from: day(from), to: to ? day(to) : "käynnissä" }));
  const read = await describeData(rows, byEnds);
  expectCurve(read, leaversOn);
  expect(read.warnings).toMatchObject([{ code: "event-coding", values: ["käynnissä"] }]);
});

const short = (days) => day(days).replace(/^\d\d(\d\d)-(\d\d)-(\d\d)/, "$3.$2.$1");

test.each([
  ["a few years", 0, 8, 1000],
  ["most of a century", -22_000, 52, -6000],
])(
  "two-digit starts that run on past the study's end, over %s, keep their century",
  async (_, first, gap, end) => {
    const [written, full] = await Promise.all(
      [short, day].map((date) =>
        describeData(
          lives.map(({ id, time, event }) => {
            const from = first + gap * id;
            return { from: date(from), to: event ? date(from + time) : "", e: event };
          }),
          { ...dated, studyEnd: day(end), asOf: day(end) },
        ),
      ),
    );
    expect(written.overall.rows).toBe(Math.floor((end - first) / gap) + 1);
    expect(written.overall).toEqual(full.overall);
  },
);

test("a two-digit year after the study's end is a century earlier, unless it may be a slip", async () => {
  const pipes = lives.map(({ id, time, event }) => ({ laid: -22_000 + 20 * id, time: 8 * time, event }));
  const rows = pipes.map(({ laid, time, event }) => ({
    from: short(laid),
    to: short(laid + time),
    e: event,
  }));
  const options = { ...dated, studyEnd: "2024-06-30", times: [800, 2400] };
  const read = await describeData(rows, options);
  expectCurve(read, pipes, options.times);
  expect(read.warnings[0].message).toContain("from 1951 to 1968");
  const before1960 = await describeData(rows, { ...options, where: { "from<": "1960-01-01" } });
  expect(before1960.overall.rows).toBe(pipes.filter(({ laid }) => day(laid) < "1960").length);
  const slip = [...rows, { from: "13.01.25", to: "", e: 0 }];
  await expectError(() => describeData(slip, options), "bad-value", "13.01.25");
});

test.each([
  ["an end before its start", datedRowsOf(), { from: day(9), to: day(2), e: 1 }, dated],
  [
    "a start after the study's end",
    datedRowsOf(),
    { from: day(4000), e: 0 },
    { ...dated, studyEnd: day(3000) },
  ],
  [
    "an end of 0",
    lives.map(({ id, time, event }) => ({ from: id, to: id + time, e: event })),
    { from: 1, to: 0, e: 0 },
    dated,
  ],
  ["a negative time", rowsOf(), { t: -4, e: 1 }, plain],
  ["an entry after the exit", rowsOf(() => ({ x: 0 })), { t: 4, x: 9, e: 1 }, { ...plain, entry: "x" }],
  [
    "a clear check after the event",
    rowsOf(({ time }) => ({ x: time - 1 })),
    { t: 4, x: 9, e: 1 },
    { ...plain, lastWell: "x" },
  ],
])("%s is refused, and can be left out by name", async (_, good, bad, options) => {
  const rows = [...good, bad];
  expect((await objectionTo(rows, options)).remedies).toEqual([{ dropBadRows: true }]);
  const read = await describeData(rows, { ...options, dropBadRows: true });
  expectCurve(read, lives);
  expect(read.warnings[0].message).toBe("Left out 1 row whose times are impossible: row 501.");
});

test("many impossible rows are not offered for dropping, and dropping them is doubted", async () => {
  const rows = rowsOf(({ id, time }) => ({ t: id % 4 ? time : -time }));
  expect((await objectionTo(rows, plain)).remedies).toBeUndefined();
  expect(doubtsOf(await describeData(rows, { ...plain, dropBadRows: true }))).toEqual(["lopsided-gaps"]);
});

test.each(["count", "weights"])("impossible rows are few or many by their `%s`", async (option) => {
  const good = rowsOf(() => ({ n: 5 }), lives.slice(0, 30));
  const options = { ...plain, [option]: "n" };
  const heavy = [...good, { t: -4, e: 1, n: 400 }];
  expect((await objectionTo(heavy, options)).remedies).toBeUndefined();
  expect((await objectionTo(heavy, { ...options, dropBadRows: true })).message).toContain("73% of the cases");
  const light = [...good, ...[2, 3, 4, 5].map((t) => ({ t: -t, e: 1, n: 1 }))];
  expect((await objectionTo(light, options)).remedies).toEqual([{ dropBadRows: true }]);
});

test("a stray case has no mean, and leaves the other groups' as they were", async () => {
  const rows = rowsOf(({ id }) => ({ arm: "ab"[id % 2] }));
  const [alone, beside] = await Promise.all(
    [rows, [...rows, { t: 0.5, e: 0, arm: "c" }]].map((some) => describeData(some, { ...plain, by: "arm" })),
  );
  const meansOf = ({ groups }) => groups.map(({ restrictedMean }) => restrictedMean);
  expect(meansOf(beside)).toEqual([...meansOf(alone), null]);
  expect(beside.notes.join(" ")).toContain('no mean for "c"');
});

test("starts that are often 0 may be entries", async () => {
  const cases = [...lives, ...entrants];
  const rows = cases.map(({ entry = 0, time, event }) => ({ from: entry, to: time, e: event }));
  const { warnings } = await describeData(rows, dated);
  const { remedies } = warnings.find(({ code }) => code === "start-or-entry");
  expectCurve(await describeData(rows, { ...dated, ...remedies[0] }), cases);
});

test("an infinite time is not taken for a total", async () => {
  await expectError(() => describeData([{ t: "inf", e: 1 }, ...rowsOf()], plain), "bad-value", "finite");
});
