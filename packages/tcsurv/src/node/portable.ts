import type { Model } from "@tcsurv/core";
import { curvesMatch } from "@tcsurv/core/support";
import type { StackModel } from "@tcsurv/stacking";

/** The models that a worker thread can rebuild: those of the built-in learners, and stacks of them. */
export class Portable {
  private readonly builtIn = new WeakSet<Model>();

  add(model: Model): void {
    this.builtIn.add(model);
  }

  has(model: Model): boolean {
    if (this.builtIn.has(model)) return true;
    const { learners } = model as Partial<StackModel>;
    return (
      learners?.every((member) => !member.model || this.has(member.model)) === true && curvesMatch(model)
    );
  }
}
