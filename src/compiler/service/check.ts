import type { WorkspaceBuild } from "../compile.js";
import { projectEmpty } from "../diagnostics/catalogue/project.js";
import type { Diagnostic } from "../diagnostics/types.js";

export interface CheckOutcome {
  diagnostics: Diagnostic[];
  checked: { count: number; noun: "prompt" | "fragment" };
}

/** What `promptpack check` and the language server say about a build. */
export function checkOutcome({ builds, diagnostics }: WorkspaceBuild): CheckOutcome {
  const prompts = builds.flatMap((build) => build.prompts);
  const fragments = builds.flatMap(({ plan, sources }) => (plan.config.hub ? sources.fragments.all : []));
  if (prompts.length > 0 || fragments.length === 0)
    return { diagnostics, checked: { count: prompts.length, noun: "prompt" } };
  // A project that only publishes fragments builds no pack, and needs none.
  return {
    diagnostics: diagnostics.filter(({ code }) => code !== projectEmpty.code),
    checked: { count: fragments.length, noun: "fragment" },
  };
}
