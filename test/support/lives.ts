// Seeded studies whose truth is known, exported as people do, and a user who follows the product's advice.
import { createRandom } from "@tcsurv/core/numerics";
import { describeData } from "@tcsurv/describe";

export const day = (days) => new Date(Date.UTC(2012, 0, 1 + days)).toISOString().slice(0, 10);

/** Kaplan–Meier by its definition, for cases with a `time`, an `event` and any `entry`. */
export function survivalAt(cases, at) {
  const times = new Set(cases.filter(({ time, event }) => event && time <= at).map(({ time }) => time));
  return [...times].reduce((chance, now) => {
    const atRisk = cases.filter(({ time, entry = 0 }) => entry < now && time >= now);
    return chance * (1 - atRisk.filter(({ time, event }) => event && time === now).length / atRisk.length);
  }, 1);
}

/** Lives in whole days, with a median near 600, and the columns that are known at their start. */
function drawLives(random, size) {
  const { uniform, normal, below } = random;
  const shape = 0.8 + 1.7 * uniform();
  const strength = [0.3, 0.8, 1.5][below(3)];
  const cured = [0, 0, 0.15][below(3)];
  const watch = [() => 1 + below(2000), () => 500 + below(1200), () => 1100][below(3)];
  return Array.from({ length: size }, (_, id) => {
    const score = normal();
    const frail = uniform() < 0.2;
    const grade = uniform() < cured ? "none" : ["low", "high"][below(2)];
    const scale = 800 * Math.exp(-(strength * score + 1.5 * frail + 0.5 * (grade === "high")) / shape);
    const life = grade === "none" ? Infinity : Math.ceil(scale * (-Math.log(1 - uniform())) ** (1 / shape));
    const watched = watch();
    const known = {
      score: Number(score.toFixed(2)),
      frail: Number(frail),
      grade: grade === "none" ? "zero" : grade,
      age: Math.round(60 + 8 * score + 6 * normal()),
      count: below(3) * below(4),
      forecast: Math.round(scale * Math.exp(0.3 * normal())),
      waited: Math.ceil(-60 * Math.log(1 - uniform())),
      assay: uniform() < 0.4 + 0.3 * frail ? Number(Math.exp(2 - score / 2 + normal()).toFixed(1)) : "",
    };
    const time = Math.max(1, Math.min(life, watched));
    return { id, began: 2100 - watched, time, event: Number(life <= watched), known };
  });
}

const waitFor = ({ uniform }, mean) => Math.max(1, Math.ceil(-mean * Math.log(1 - uniform())));

/** Each gives a life its columns that depend on the future, and any entry. `when` writes a time as the file does. */
export const stories = {
  "nothing later": () => () => ({}),
  entry: (random, when) => {
    const mean = 100 + random.below(400);
    return (life) => {
      const entry = waitFor(random, mean);
      return { entry, later: { entry: when(life, entry) } };
    };
  },
  "later treatment": (random, when) => {
    const mean = 200 + random.below(1200);
    const form = random.below(4);
    const answers = [
      [0, 1],
      ["nein", "ja"],
    ][random.below(2)];
    return (life) => {
      const wait = waitFor(random, mean);
      const isGiven = wait < life.time;
      const written = [when(life, wait), wait, Number((wait / 30.44).toFixed(1)), wait][form];
      const never = ["", 0, "", 9999][form];
      const dose = isGiven ? 10 + random.below(90) : "";
      return { later: { wait: isGiven ? written : never, flag: answers[Number(isGiven)], dose } };
    };
  },
  "earlier endpoint": (random, when) => {
    const mean = 400 + random.below(1200);
    const countsDeath = random.below(2);
    return (life) => {
      const wait = waitFor(random, mean);
      const flag = Number(wait < life.time || (countsDeath && life.event));
      return { later: { wait: when(life, Math.min(wait, life.time)), flag } };
    };
  },
  milestone: (random) => {
    const at = [180, 365, 730][random.below(3)];
    return ({ time, event }) => ({ later: { alive: time > at ? "yes" : event ? "no" : "" } });
  },
  cause: (random) => {
    const none = ["", "alive"][random.below(2)];
    return ({ event }) => ({ later: { cause: event ? ["heart", "lung", "other"][random.below(3)] : none } });
  },
  "running total": (random) => (life) => {
    const fee = 10 + random.below(60);
    return { known: { fee }, later: { paid: Math.round((fee * life.time) / 30) } };
  },
  "age at the end": () => (life) => ({
    later: { age: Math.floor(life.known.age + (life.id % 10) / 10 + life.time / 365.25) },
  }),
  visits: () => () => ({}),
  "yearly roster": () => () => ({}),
};

/** The days, since a life began, on which it has a row. */
function visitsOf(story, life, random) {
  if (story === "visits") {
    const visits = [0];
    while (visits.at(-1) + 400 < life.time) visits.push(visits.at(-1) + 200 + random.below(200));
    return visits;
  }
  const rounds = [1460, 1825, 2190]
    .map((date) => date - life.began)
    .filter((at) => at >= 0 && at < life.time);
  const notice = Math.max(0, life.entry, life.time - 1 - random.below(25));
  return life.event && !rounds.includes(notice) ? [...rounds, notice].sort((a, b) => a - b) : rounds;
}

/** A file under meaningless names, with the options that its owner would give at first, and the truth. */
export function drawStudy(story, size, seed) {
  const random = createRandom(seed);
  const isRoster = story === "yearly roster";
  const isDated = isRoster || random.below(3) === 0;
  const when = (life, time) => (isDated ? day(life.began + time) : time);
  const tell = stories[story](random, when);
  const lives = drawLives(random, size)
    .map((life) => {
      const { known, ...told } = tell(life);
      // The roster's records begin a year before its first round, and a last round closes them.
      const roster = isRoster && { began: life.began + 91, entry: Math.max(0, 1004 - life.began) };
      return { ...life, ...told, ...roster, known: { ...life.known, ...known } };
    })
    .filter(({ time, entry = 0 }) => entry < time);

  const hasVisits = isRoster || story === "visits";
  const rowsOf = (life) => {
    const own = {
      ...(isDated && { start: day(life.began) }),
      end: when(life, life.time),
      event: life.event,
      ...Object.fromEntries(Object.entries(life.known).map(([name, value]) => [`known ${name}`, value])),
      ...Object.fromEntries(
        Object.entries(life.later ?? {}).map(([name, value]) => [`later ${name}`, value]),
      ),
    };
    if (!hasVisits) return [own];
    return visitsOf(story, life, random).map((at) => ({ who: life.id + 1, visit: when(life, at), ...own }));
  };
  const rows = lives.flatMap(rowsOf);
  const meanings = random.shuffle(Object.keys(rows[0]));
  const nameOf = (meaning) => `v${meanings.indexOf(meaning) + 1}`;
  const named = (kind) => meanings.filter((meaning) => meaning.startsWith(kind)).map(nameOf);
  const times = [200, 500, 900];
  const cases = lives.filter((life) => !hasVisits || rowsOf(life).length > 0);
  return {
    rows: rows.map((row) => Object.fromEntries(meanings.map((meaning) => [nameOf(meaning), row[meaning]]))),
    options: {
      ...(isDated ? { start: nameOf("start"), end: nameOf("end") } : { time: nameOf("end") }),
      event: nameOf("event"),
      times,
    },
    known: named("known"),
    later: named("later"),
    curve: times.map((at) => survivalAt(cases, at)),
    meanings,
  };
}

/** A list adds to the one given. */
export const withRemedy = (options, remedy) => ({
  ...options,
  ...Object.fromEntries(
    Object.entries(remedy).map(([name, value]) => [
      name,
      Array.isArray(value) ? [...(options[name] ?? []), ...value] : value,
    ]),
  ),
});

/** Every description at which some run of remedies ends, with the doubts met on the way. */
async function* endsOf(rows, options, met = []) {
  const read = await describeData(rows, options).catch((error) => {
    if (!error.code) throw error;
    return { doubts: [error] };
  });
  const [doubt] = read.doubts;
  if (!doubt) yield { read, met };
  else if (met.length < 4)
    for (const remedy of doubt.remedies ?? [])
      if (!Object.values(remedy).includes(null))
        yield* endsOf(rows, withRemedy(options, remedy), [...met, ...read.doubts]);
}

/** What comes of taking, at each doubt, the remedy that serves best. */
async function followAdvice({ rows, options, known, later, curve }) {
  let best = { isRight: false, isClean: false, isAlarmed: false, met: [] };
  for await (const { read, met } of endsOf(rows, options)) {
    const features = read.hazardRatios.map(({ column }) => column);
    const said = read.reading.join(" ").split("Taken to be known")[1] ?? "";
    const isFeature = (name) => features.includes(name) || said.includes(`"${name}"`);
    const outcome = {
      isRight: read.overall.survival.every(
        ({ estimate }, k) => estimate === null || Math.abs(estimate - curve[k]) < 1e-9,
      ),
      isClean: !later.some(isFeature),
      isAlarmed: met.some(({ columns = [] }) => columns.some((name) => known.includes(name))),
      met,
    };
    if (outcome.isRight && outcome.isClean) return outcome;
    if (!best.isRight) best = outcome;
  }
  return best;
}

/** How many of some files end in the true curve, with no later column left, and with a known one doubted. */
export async function adviceRates(story, size, files) {
  const rates = { right: 0, clean: 0, alarmed: 0 };
  for (let seed = 1; seed <= files; seed++) {
    const own = 1000 * (size + Object.keys(stories).indexOf(story)) + seed;
    const { isRight, isClean, isAlarmed } = await followAdvice(drawStudy(story, size, own));
    rates.right += Number(isRight);
    rates.clean += Number(isClean);
    rates.alarmed += Number(isAlarmed);
  }
  return rates;
}
