import { providerOptional, providerUnfit, providerUnknown } from "../diagnostics/catalogue/declarations.js";
import { idDuplicate } from "../diagnostics/catalogue/references.js";
import { firstDefined, type Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { DEFAULT_PROVIDER, requiredProviders } from "../requirements.js";
import { flattenSteps } from "./compositions.js";
import type { Orchestration } from "./workflow.js";

/** The rules of RFC 0012 and RFC 0017 that a schema cannot hold. */
export function checkProviders({ config, placeOf, prompts }: Orchestration, report: Report): void {
  const providers = requiredProviders(config.requires);
  const keys = providers.map(({ key }) => key);
  const declaredAt = (index: number): Place => placeOf("requires").at("providers", index);
  keys.forEach((id, index) => {
    const first = keys.indexOf(id);
    if (first < index)
      report(idDuplicate(declaredAt(index), { kind: "provider", id }, firstDefined(declaredAt(first))));
  });

  const checkKey = (key: string | undefined, owner: Place): void => {
    if (key === undefined) return;
    const provider = providers[keys.indexOf(key)];
    if (provider?.required === false) report(providerOptional(owner.at("provider"), { key }));
    if (!provider && key !== DEFAULT_PROVIDER)
      report(providerUnknown(owner.at("provider"), { key, keys: [...new Set([DEFAULT_PROVIDER, ...keys])] }));
  };
  const checkWritesText = (key: string | undefined, place: Place, isPromptStep: boolean): void => {
    const provider = providers[keys.indexOf(key ?? DEFAULT_PROVIDER)];
    if (provider && provider.role !== "llm") report(providerUnfit(place, { ...provider, isPromptStep }));
  };
  const providerOf = (taskType: string): string | undefined => prompts.find(({ name }) => name === taskType)?.provider;

  for (const { provider, place } of prompts) checkKey(provider, place);
  for (const [name, { prompt_task, orchestration }] of Object.entries(config.workflow?.states ?? {})) {
    if (prompt_task !== undefined && orchestration !== "composition")
      checkWritesText(providerOf(prompt_task), placeOf("workflow").at("states", name, "prompt_task"), false);
  }
  for (const [name, { steps }] of Object.entries(config.compositions ?? {})) {
    for (const { step, place } of flattenSteps(steps, placeOf("compositions").at(name, "steps"))) {
      if (step.kind !== "prompt" && step.kind !== "agent") continue;
      checkKey(step.provider, place);
      if (step.kind === "agent" || step.output_schema === undefined)
        checkWritesText(step.provider ?? providerOf(step.prompt_task), place.at("id"), step.kind === "prompt");
    }
  }
}
