import { expect } from "vitest";
import { isInterpreted, promptExport, recordOf } from "../../src/compiler/emit/functions/prompt.js";
import * as pp from "../../src/module/index.js";
import { Registry } from "../../src/runtime/index.js";

/** A prompt's function, from the code that `--module` writes for it. */
export function generatedFunction(pack, taskType) {
  const code = promptExport(recordOf(pack, taskType), "prompt").replace("export const prompt =", "return");
  return new Function("pp", `"use strict"; ${code}`)(pp);
}

export function outcomeOf(render) {
  try {
    const prompt = render();
    // As text too, because the order of a schema's keys reaches the model.
    return { prompt, json: JSON.stringify({ ...prompt, messages: undefined }) };
  } catch (error) {
    return { type: error.constructor, message: error.message, ...error };
  }
}

/** Each time that it renders, it also holds the prompt's generated function against a strict `Registry`. */
export class BothBackEnds extends Registry {
  functions = new Map();
  strict = new Registry(this.pack, { strict: true });

  loadWithVars(taskType, vars, model) {
    const record = recordOf(this.pack, taskType);
    // The longest templates only show that the parser takes linear time.
    if (record.prompt?.system_template.length < 100_000 && !isInterpreted(record)) {
      const expected = outcomeOf(() => this.strict.loadWithVars(taskType, vars, model));
      // The compiler writes no module for a pack that cannot be read.
      if (expected.code !== "pack-invalid") {
        if (!this.functions.has(taskType)) this.functions.set(taskType, generatedFunction(this.pack, taskType));
        expect(outcomeOf(() => this.functions.get(taskType)(vars, model))).toEqual(expected);
      }
    }
    return super.loadWithVars(taskType, vars, model);
  }
}
