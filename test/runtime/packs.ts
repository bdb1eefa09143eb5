import { PromptPackError } from "../../src/runtime/index.js";
import { BothBackEnds } from "../support/generated.js";

/** A pack with the one prompt `p`. With an `extension` it is one of ours; without, it is foreign. */
export const packOf = (template, { prompt = {}, extension = undefined, ...rest } = {}) => ({
  id: "test",
  name: "Test",
  version: "1.0.0",
  template_engine: { version: "v1", syntax: "{{variable}}" },
  prompts: { p: { id: "p", name: "P", version: "1.2.0", system_template: template, ...prompt } },
  ...(extension && { metadata: { "x-promptpack": { format: 1, prompts: { p: extension } } } }),
  ...rest,
});

export const render = (template, vars = {}, fields = {}, options = {}) =>
  new BothBackEnds(packOf(template, fields), options).loadWithVars("p", vars).systemPrompt;

export const declaring = (...variables) => ({ prompt: { variables } });

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof PromptPackError) return error;
    throw error;
  }
  throw new Error("Nothing was thrown.");
}
