import type { Pack } from "../../format/index.js";
import { inertJson } from "../../template/backends/module/literal.js";
import { namedPrompts } from "./functions/names.js";
import { promptExport, recordOf, usesDialect } from "./functions/prompt.js";

/** A module whose default export is the pack's `Registry`, and whose named exports are its prompts' functions. */
export function emitModule(pack: Pack): string {
  const taskTypes = Object.keys(pack.prompts);
  const hasDialects = taskTypes.some((taskType) => usesDialect(recordOf(pack, taskType)));
  // Parsed as JSON, which is quicker than an object literal and keeps `__proto__` an ordinary key.
  const json = `/* @__PURE__ */ JSON.parse(${JSON.stringify(inertJson(pack))})`;
  return [
    'import { Registry } from "promptpack";\n',
    hasDialects ? 'import { dialects } from "promptpack/dialects";\n' : "",
    'import * as pp from "promptpack/module";\n',
    `export default /* @__PURE__ */ new Registry(${json}${hasDialects ? ", { dialects }" : ""});\n`,
    ...namedPrompts(taskTypes).map(({ taskType, name }) => promptExport(recordOf(pack, taskType), name)),
  ].join("");
}
