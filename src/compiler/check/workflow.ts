import type { ActionScope, Config, Governance } from "../../format/index.js";
import { quote } from "../../support/wording.js";
import { fieldMissing } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { type Refer, referrer } from "./references.js";

type Part = "workflow" | "agents" | "compositions" | "requires";

/** The parts of a config, or of a pack, that refer to each other. */
export interface Orchestration {
  config: Pick<Config, Part>;
  placeOf(field: Part): Place;
  prompt: Refer;
  tool: Refer;
  evalIds: string[];
  prompts: { name: string; provider?: string; validators?: { id?: string }[]; place: Place }[];
  tools: { action_scope?: ActionScope; place: Place }[];
  /** The pack's own, which its agents inherit. */
  governance: Governance | undefined;
}

export function checkWorkflow(
  { config: { workflow, compositions }, placeOf, prompt }: Orchestration,
  report: Report,
): void {
  if (!workflow) return;
  const state = referrer("state", Object.keys(workflow.states), report);
  const composition = referrer("composition", Object.keys(compositions ?? {}), report);
  state(workflow.entry, placeOf("workflow").at("entry"));
  for (const [name, spec] of Object.entries(workflow.states)) {
    const place = placeOf("workflow").at("states", name);
    const need = (field: keyof typeof spec, reason: string): void => {
      if (spec[field] === undefined)
        report(fieldMissing(place.key(), { name: field, owner: `The state ${quote(name)}`, reason }));
    };
    if (spec.orchestration === "composition") need("composition", "Name the composition that it runs.");
    else need("prompt_task", "Name the prompt that it runs.");
    prompt(spec.prompt_task, place.at("prompt_task"));
    composition(spec.composition, place.at("composition"));
    state(spec.on_max_visits, place.at("on_max_visits"));
    for (const [event, target] of Object.entries(spec.on_event ?? {})) state(target, place.at("on_event", event));
  }
}

export function checkAgents({ config: { agents, workflow }, placeOf, prompt }: Orchestration, report: Report): void {
  if (!agents) return;
  const place = placeOf("agents");
  const state = referrer("state", Object.keys(workflow?.states ?? {}), report);
  referrer("member", Object.keys(agents.members), report)(agents.entry, place.at("entry"));
  for (const [name, member] of Object.entries(agents.members)) {
    prompt(name, place.key("members", name));
    state(member.state, place.at("members", name, "state"));
  }
}
