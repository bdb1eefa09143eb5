import { computed, type ReadonlySignal } from "@preact/signals";
import type { Settings } from "../../../engine/hydrator.js";
import type { Traced } from "../../../engine/tracer.js";
import { messageOf } from "../../../runtime/error.js";
import { own } from "../../../runtime/values.js";
import { compiled } from "../state/compiled.js";
import { promptState, route, seed } from "../state/inputs.js";
import { openedKey } from "../state/session.js";

export interface Rendering {
  /** From these inputs, or after a failure, from the last that worked. */
  traced?: Traced & { settings: Settings };
  failure?: string;
}

/** The names of the required variables that have no value. */
export const unfilled = computed(() =>
  (compiled.value?.variables ?? [])
    .filter(({ required, fixed, default: fallback }) => required && !fixed && fallback === undefined)
    .map(({ name }) => name)
    .filter((name) => own(promptState.value.vars, name) === undefined),
);

/** The open item as one model gets it. */
export function renderingFor(model: ReadonlySignal<string | undefined>): ReadonlySignal<Rendering> {
  let last: (Rendering & { key: string }) | undefined;
  return computed(() => {
    const key = openedKey.value;
    if (!compiled.value) return {};
    const { hydrator, tracer } = compiled.value;
    try {
      const options = { model: model.value, route: route.value, seed: seed.value };
      last = {
        key,
        traced: { ...tracer.trace(promptState.value, options), settings: hydrator.settings(options) },
      };
      return last;
    } catch (error) {
      return { traced: last?.key === key ? last.traced : undefined, failure: messageOf(error) };
    }
  });
}
