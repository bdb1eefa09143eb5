import type { WorkflowState } from "../../format/index.js";
import { controlEndless, controlUnused } from "../diagnostics/catalogue/declarations.js";
import type { Report } from "../diagnostics/finding.js";
import type { Orchestration } from "./workflow.js";

/** The states from which the agent can go on for ever, with no way out and no limit on visits. */
function endlessStates(states: [string, WorkflowState][]): string[] {
  const keepsTurn = ({ control, terminal, max_visits, orchestration }: WorkflowState): boolean =>
    control === "agent" && !terminal && max_visits === undefined && orchestration !== "external";
  const endless = new Map(states.filter(([, state]) => keepsTurn(state)));
  // A state with a way out is itself one for those that lead to it.
  for (let before = Infinity; endless.size < before; ) {
    before = endless.size;
    for (const [name, { on_event = {} }] of endless) {
      const targets = Object.values(on_event);
      if (targets.length === 0 || targets.some((target) => !endless.has(target))) endless.delete(name);
    }
  }
  return [...endless.keys()];
}

/** The warnings of RFC 0014. */
export function checkControl({ config: { workflow }, placeOf }: Orchestration, report: Report): void {
  const states = Object.entries(workflow?.states ?? {});
  for (const [name, { control, terminal }] of states) {
    if (control === "agent" && terminal)
      report(controlUnused(placeOf("workflow").at("states", name, "control"), { name }));
  }
  const names = endlessStates(states);
  if (names[0] !== undefined) report(controlEndless(placeOf("workflow").at("states", names[0], "control"), { names }));
}
