import type { Step } from "../../format/index.js";
import { compositionCycle } from "../diagnostics/catalogue/references.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { checkUniqueIds, isRemoteTool, referrer } from "./references.js";
import type { Orchestration } from "./workflow.js";

interface PlacedStep {
  id: string;
  step: Step;
  place: Place;
}

/** With the branches of parallel steps. */
export function flattenSteps(steps: Step[], list: Place): PlacedStep[] {
  return steps.flatMap((step, index) => [
    { id: step.id, step, place: list.at(index) },
    ...(step.kind === "parallel" ? flattenSteps(step.branches, list.at(index, "branches")) : []),
  ]);
}

/** The steps whose results a step reads, as in `${classify.output.type}`. */
function stepsRead(step: Step): string[] {
  const text = JSON.stringify([step.input, step.args, step.predicate]);
  return Array.from(text.matchAll(/\$\{\s*(\w+)\.output\b/g), ([, id = ""]) => id);
}

function findCycle(steps: PlacedStep[]): string[] | undefined {
  const waitsFor = new Map(steps.map(({ id, step }) => [id, [...(step.depends_on ?? []), ...stepsRead(step)]]));
  for (const { id, step } of steps) {
    if (step.kind === "parallel") waitsFor.get(id)?.push(...step.branches.map((branch) => branch.id));
    if (step.kind === "branch") for (const target of [step.then, step.else ?? ""]) waitsFor.get(target)?.push(id);
  }
  const finished = new Set<string>();
  const visit = (id: string, chain: string[]): string[] | undefined => {
    if (chain.includes(id)) return [...chain.slice(chain.indexOf(id)), id];
    if (finished.has(id)) return;
    finished.add(id);
    return waitsFor
      .get(id)
      ?.reduce<string[] | undefined>((cycle, next) => cycle ?? visit(next, [...chain, id]), undefined);
  };
  return steps.reduce<string[] | undefined>((cycle, { id }) => cycle ?? visit(id, []), undefined);
}

export function checkCompositions({ config, placeOf, prompt, tool, evalIds }: Orchestration, report: Report): void {
  const evaluation = referrer("eval", evalIds, report);
  const localTool = (name: string | undefined, place: Place): void =>
    tool(name && !isRemoteTool(name) ? name : undefined, place);
  for (const [name, composition] of Object.entries(config.compositions ?? {})) {
    const steps = flattenSteps(composition.steps, placeOf("compositions").at(name, "steps"));
    const sibling = referrer(
      "step",
      steps.map(({ id }) => id),
      report,
    );
    checkUniqueIds("step", steps, report);
    sibling(composition.output, placeOf("compositions").at(name, "output"));
    for (const { step, place } of steps) {
      for (const [index, id] of (step.depends_on ?? []).entries()) sibling(id, place.at("depends_on", index));
      for (const [index, id] of (step.modifiers?.eval ?? []).entries())
        evaluation(id, place.at("modifiers", "eval", index));
      for (const id of stepsRead(step))
        if (id !== "input")
          sibling(id, place.at(["input", "args", "predicate"].find((field) => field in step) ?? "id"));
      if (step.kind === "prompt" || step.kind === "agent") prompt(step.prompt_task, place.at("prompt_task"));
      if (step.kind === "tool") localTool(step.tool, place.at("tool"));
      if (step.kind === "branch") for (const field of ["then", "else"] as const) sibling(step[field], place.at(field));
      if (step.kind === "agent")
        for (const [index, id] of (step.tools ?? []).entries()) localTool(id, place.at("tools", index));
    }
    const chain = findCycle(steps);
    if (chain) report(compositionCycle(steps.find(({ id }) => id === chain[0])?.place.at("id"), { chain }));
  }
}
