// Fit and save once; then load the file and answer requests from it.
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { fit, readModel, readTable, TcsurvError, writeModel } from "tcsurv";

const patients = await readTable(new URL("rotterdam.csv", import.meta.url));
const folder = await mkdtemp(join(tmpdir(), "tcsurv-"));
await writeModel(join(folder, "model.json"), await fit(patients, { time: "days", event: "relapsed" }));

const model = await readModel(join(folder, "model.json"));
const server = createServer(async (request, response) => {
  response.setHeader("content-type", "application/json");
  try {
    response.end(JSON.stringify(model.predict(await json(request))));
  } catch (error) {
    response.statusCode = error instanceof TcsurvError || error instanceof SyntaxError ? 400 : 500;
    response.end(JSON.stringify({ error: error.message }));
  }
});
await once(server.listen(0, "127.0.0.1"), "listening");

const reply = await fetch(`http://127.0.0.1:${server.address().port}`, {
  method: "POST",
  body: JSON.stringify([...patients.slice(0, 2)]),
});
console.log(await reply.json());
server.close();
await rm(folder, { recursive: true });
