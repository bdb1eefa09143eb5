import type { Bindings, OnMissing, RenderState } from "../template/backends/state.js";
import { merge, type Values } from "./values.js";
import type { Variable } from "./variables.js";

/** A variable with its place in a render's `values`. */
export type SlottedVariable = Variable & { slot: number };

/** A prompt's variables, as its templates find them. */
export class VariableSlots implements Bindings {
  readonly byName = new Map<string, SlottedVariable>();
  /** A template reads all the values at once, as `{{json @root}}` does, so no name is surplus. */
  readsAll = false;

  declare readonly onMissing: OnMissing | undefined;

  constructor(variables: Variable[], onMissing?: OnMissing) {
    this.onMissing = onMissing;
    for (const variable of variables) this.byName.set(variable.name, { ...variable, slot: this.byName.size });
  }

  /** A name that is new is one that another compiler's pack does not declare. */
  variable(name: string): SlottedVariable {
    const variable = this.byName.get(name) ?? { name, needed: true, slot: this.byName.size };
    this.byName.set(name, variable);
    return variable;
  }

  allVariables(): (state: RenderState) => Values {
    this.readsAll = true;
    return (state) => this.valuesOf(state);
  }

  /** The caller's values as one object, with the defaults and conversions applied. */
  valuesOf({ vars, values }: RenderState): Values {
    return merge(
      vars,
      Array.from(this.byName.values(), ({ name, slot }) => [name, values[slot]]),
    );
  }
}
