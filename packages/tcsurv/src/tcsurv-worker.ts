import { type Learner, type Model, TcsurvError } from "@tcsurv/core";
import { inProcess, messageOf } from "@tcsurv/core/support";
import { move } from "piscina";
import { build, workerFactories } from "./catalogue.ts";
import { decodeCurves } from "./format/decoders.ts";
import type { FitReply, FitRequest, SurvivalRequest } from "./node/messages.ts";

export const ready = (): boolean => true;

export async function fit({ description, ...task }: FitRequest): Promise<FitReply> {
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

/** The last few models, since calibration asks for S and G in turn. */
const decoded = new Map<number, Model>();

export async function survival({ model: { id, bytes }, features, times }: SurvivalRequest): Promise<unknown> {
  const model = decoded.get(id) ?? decodeCurves(JSON.parse(new TextDecoder().decode(bytes)));
  decoded.set(id, model);
  if (decoded.size > 4) decoded.delete(Math.min(...decoded.keys()));
  return move(await inProcess.survival(model, features, times));
}
