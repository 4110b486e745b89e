// From a subscription export, with open end dates, to how much longer each active customer will stay.
import { fit, readTable, summaryText } from "tcsurv";

const exported = "2024-06-30";
const customers = await readTable(new URL("subscriptions.csv", import.meta.url));
// Only those who have left have a date in "left", so it also says who had the event.
const model = await fit(customers, { start: "joined", end: "left", event: "left", studyEnd: exported });
console.log(summaryText(model.summary));

const active = [...customers].filter(({ left }) => left === null);
const outlooks = model
  .predict(active, { survived: exported })
  .map(({ lowerBound, remaining, notes }, row) => ({
    customer: active[row].customer_id,
    plan: active[row].plan,
    "days so far": lowerBound - remaining,
    "more days, at least": remaining,
    notes: notes.join("; "),
  }));
console.log(`The first of ${active.length} active customers:`);
console.table(outlooks.slice(0, 10));
