import { compile } from "../../src/compiler/index.js";
import { dialects } from "../../src/dialects/index.js";
import { open, tempProject } from "./project.js";

export const inPrompts = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`prompts/${name}`, text]));

/** Builds a project whose `prompts` folder has these files. `faults` spells each diagnostic as `code file:line`. */
export async function buildPrompts(files, others = {}) {
  const { pack, diagnostics } = await compile({ cwd: tempProject({ ...inPrompts(files), ...others }) });
  return {
    pack,
    diagnostics,
    faults: diagnostics.map(({ code, file, line }) => `${code} ${file?.replace("prompts/", "")}:${line}`),
    load: (vars = {}, model = undefined) => open(pack, { dialects }).loadWithVars("p", vars, model),
  };
}
