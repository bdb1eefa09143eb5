import { moduleNameCollision } from "../diagnostics/catalogue/module.js";
import type { Finding } from "../diagnostics/finding.js";
import { exportName } from "../emit/functions/names.js";
import type { PromptSource } from "../formats/entries.js";

/** For a pack that is also written as a module. */
export function nameCollisions(prompts: Iterable<PromptSource>): Finding[] {
  const byName = new Map<string, PromptSource>();
  return [...prompts].flatMap((prompt) => {
    const name = exportName(prompt.name);
    const other = byName.get(name);
    if (!other) byName.set(name, prompt);
    if (!other) return [];
    const related = { message: "the other prompt", place: other.namePlace };
    return moduleNameCollision(prompt.namePlace, { taskType: prompt.name, other: other.name, name }, related);
  });
}
