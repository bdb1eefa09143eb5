import { pickOverride } from "../../runtime/models.js";
import { promptDuplicate } from "../diagnostics/catalogue/manifests.js";
import { limitExceeded } from "../diagnostics/catalogue/project.js";
import { firstDefined, type Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { PromptSource } from "../formats/entries.js";
import { LIMITS } from "../limits.js";
import type { LinkContext } from "./context.js";
import { LimitError } from "./frame.js";
import type { LinkedEntry } from "./linked.js";
import { MessageLinker, type Override } from "./messages.js";
import { type LinkedSections, linkSections } from "./sections.js";
import { PromptState } from "./state.js";
import { type LinkedVariable, linkVariables } from "./variables.js";

export interface LinkedOverride {
  entries: LinkedEntry[];
  /** The declared override that applies, which for a key from a model block may be a glob's. */
  declared: Override | undefined;
  /** Where its key is named. */
  place: Place;
}

/** A prompt with its fragments inlined and its variables known. */
export interface LinkedPrompt {
  source: PromptSource;
  variants: PromptSource[];
  entries: LinkedEntry[];
  overrides: Map<string, LinkedOverride>;
  sections: LinkedSections | undefined;
  variables: LinkedVariable[];
  state: PromptState;
}

function declaredOverrides(
  { name, spec, place }: PromptSource,
  variants: PromptSource[],
  report: Report,
): Map<string, Override> {
  const declared = new Map<string, Override>();
  for (const [key, override] of Object.entries(spec.model_overrides ?? {})) {
    declared.set(key, { spec: override, place: place.at("model_overrides", key) });
  }
  for (const variant of variants) {
    const key = variant.variant ?? "";
    const at = variant.place.at("variant");
    const twin = declared.get(key);
    if (twin) report(promptDuplicate(at, { name, variant: key }, firstDefined(twin.place.key())));
    else declared.set(key, { spec: { parameters: variant.spec.parameters }, place: at, variant });
  }
  return declared;
}

function linkOverrides(
  linker: MessageLinker,
  declared: Map<string, Override>,
  state: PromptState,
): Map<string, LinkedOverride> {
  const overrides = new Map<string, LinkedOverride>();
  for (const [key, { place, variant }] of declared) state.models.set(key, variant ? place : place.key());
  // Linking for one model can open a block that names another, and the loop then takes that one in too.
  for (const [key, place] of state.models) {
    if (state.models.size > LIMITS.overrides) {
      throw new LimitError(limitExceeded(place, { what: "model overrides of a prompt", limit: LIMITS.overrides }));
    }
    const match = pickOverride([...declared.keys()], key);
    const override = match === undefined ? undefined : declared.get(match);
    overrides.set(key, { entries: linker.link(key, override), declared: override, place });
  }
  return overrides;
}

/** Gives undefined for a prompt that is past a limit. */
export function linkPrompt(
  source: PromptSource,
  variants: PromptSource[],
  context: LinkContext,
): LinkedPrompt | undefined {
  const state = new PromptState([source, ...variants], context);
  for (const reference of state.fragments.listed.values()) state.fragments.resolve(reference);
  try {
    const sections = linkSections(source, state);
    const linker = new MessageLinker(source, state, sections);
    const entries = linker.link();
    const overrides = linkOverrides(linker, declaredOverrides(source, variants, context.report), state);
    if (new Set([...state.declared.keys(), ...state.uses.byVariable.keys()]).size > LIMITS.variables) {
      throw new LimitError(limitExceeded(source.namePlace, { what: "variables of a prompt", limit: LIMITS.variables }));
    }
    const variables = linkVariables(
      state,
      entries,
      [...overrides.values()].flatMap((override) => override.entries),
      source.untyped,
    );
    state.forgetTrees();
    return { source, variants, entries, overrides, sections, variables, state };
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    context.report(error.finding);
    return undefined;
  }
}
