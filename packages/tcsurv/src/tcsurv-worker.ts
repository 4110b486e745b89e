import { type Learner, type Model, TcsurvError } from "@tcsurv/core";
import { inProcess, messageOf } from "@tcsurv/core/support";
import { move } from "piscina";
import { build, workerFactories } from "./catalogue.ts";
import { decodeCurves } from "./format/decoders.ts";
import { openState } from "./format/open.ts";
import type { FitReply, FitRequest, SharedModel, SurvivalRequest } from "./node/messages.ts";
import { type CellsRequest, type PredictionCells, predictionCells } from "./output/prediction-cells.ts";
import type { ModelState } from "./state/state.ts";

export const ready = (): boolean => true;

let turn: Promise<unknown> = Promise.resolve();

/** Fits in hand would otherwise take turns, and all be answered as late as the last. */
export function fit(request: FitRequest): Promise<FitReply> {
  const reply = turn.then(() => fitNow(request));
  turn = reply.then(() => new Promise((afterSending) => setImmediate(afterSending)));
  return reply;
}

async function fitNow({ description, ...task }: FitRequest): Promise<FitReply> {
  try {
    const { model, heldOut } = await inProcess.fit({
      ...task,
      learner: build(description, workerFactories) as Learner,
    });
    return { model: model?.toJSON?.(), warnings: model?.warnings, heldOut };
  } catch (error) {
    return {
      failure: { code: error instanceof TcsurvError ? error.code : undefined, message: messageOf(error) },
    };
  }
}

const jsonOf = ({ bytes }: SharedModel): unknown => JSON.parse(new TextDecoder().decode(bytes));

/** The last few models, since calibration asks for S and G in turn. */
const decoded = new Map<number, Model>();

export async function survival({ model: shared, features, times }: SurvivalRequest): Promise<unknown> {
  const model = decoded.get(shared.id) ?? decodeCurves(jsonOf(shared));
  decoded.set(shared.id, model);
  if (decoded.size > 4) decoded.delete(Math.min(...decoded.keys()));
  return move(await inProcess.survival(model, features, times));
}

/** A pool that predicts serves one model. */
let opened: ModelState | undefined;

export function predict({ model, ...request }: CellsRequest & { model: SharedModel }): PredictionCells {
  opened ??= openState(jsonOf(model), {});
  return predictionCells(opened, request);
}
