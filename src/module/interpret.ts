import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import type { RegistryOptions } from "../runtime/options.js";
import type { Registry } from "../runtime/registry.js";

/** The function of a prompt in a dialect or made of sections. Its file passes the class, so that only it imports that. */
export function interpret(
  Interpreter: typeof Registry,
  taskType: string,
  options: RegistryOptions,
  pack: object,
): (vars?: object, model?: string) => AssembledPrompt {
  const registry = new Interpreter(pack, options);
  return (vars = {}, model) => registry.loadWithVars(taskType, vars, model);
}
