import type { Reasoning, RequestSettings, SettingName } from "../settings.js";
import type { ModelRules } from "./rules.js";

/** Reports a setting that the request goes without. `beside` is the one that it cannot be combined with. */
export type RefuseSetting = (name: SettingName, what: string, beside?: SettingName) => void;

/** For a model that takes only a number. Google's OpenAI-compatible API gives the efforts these budgets. */
const BUDGETS = { low: 1024, medium: 8192, high: 24_576 };

/** A setting with this value asks for nothing, so leaving it out loses nothing. */
export const NEUTRAL_VALUES: RequestSettings = { temperature: 1, top_p: 1, frequency_penalty: 0, presence_penalty: 0 };

function fitReasoning(asked: Reasoning | undefined, rules: ModelRules, refuse: RefuseSetting): Reasoning | undefined {
  const { reasoning: kind, refusedEfforts = [], budget } = rules;
  const without = (what: string): undefined => void refuse("reasoning", what);
  if (asked === undefined) return undefined;
  if (kind === "never") return asked === "none" ? undefined : without("the parameter reasoning");
  if (typeof asked === "string") {
    if (refusedEfforts.includes(asked)) return without(`the reasoning effort "${asked}"`);
    return kind === "budget" && asked !== "none" ? BUDGETS[asked] : asked;
  }
  if (kind === "effort") return without("a number of reasoning tokens instead of an effort");
  if (budget && asked < budget.least) return without(`fewer than ${budget.least} reasoning tokens`);
  const most = budget?.most ?? (rules.mostTokens ?? Infinity) - 1;
  if (asked > most) return without(`more than ${most} reasoning tokens`);
  return asked;
}

function fitStops(stops: string[], rules: ModelRules, refuse: RefuseSetting): string[] | undefined {
  const { refusesBlankStops, mostStops = Infinity } = rules;
  const taken = refusesBlankStops ? stops.filter((stop) => stop.trim()) : stops;
  if (taken.length < stops.length) refuse("stop", "a stop text that is only whitespace");
  if (taken.length > mostStops) refuse("stop", mostStops ? `more than ${mostStops} stop texts` : "the parameter stop");
  return taken.length > 0 && mostStops > 0 ? taken.slice(0, mostStops) : undefined;
}

function fitMaxTokens(settings: RequestSettings, rules: ModelRules, refuse: RefuseSetting): number | undefined {
  const { max_tokens: asked, reasoning } = settings;
  const { mostTokens = Infinity, budgetIsExclusive } = rules;
  if (asked === undefined) return undefined;
  if (asked > mostTokens) refuse("max_tokens", `a max_tokens above ${mostTokens}`);
  // A limit that the thinking alone would use up can only be meant for the answer.
  const needsRoom = budgetIsExclusive && typeof reasoning === "number" && asked <= reasoning;
  return Math.min(needsRoom ? asked + reasoning : asked, mostTokens);
}

export const asksForReasoning = ({ reasoning }: RequestSettings): boolean =>
  reasoning !== undefined && reasoning !== "none";

/** The settings that the model takes, with `reasoning` in the form that it takes. */
export function fitSettings(asked: RequestSettings, rules: ModelRules, refuse: RefuseSetting): RequestSettings {
  const settings = { ...asked, reasoning: fitReasoning(asked.reasoning, rules, refuse) };
  const leaveOut = (name: SettingName, circumstance = "", beside?: SettingName): void => {
    if (settings[name] !== undefined && settings[name] !== NEUTRAL_VALUES[name]) {
      refuse(name, `the parameter ${name}${circumstance}`, beside);
    }
    delete settings[name];
  };
  for (const name of rules.refusedSettings ?? []) leaveOut(name);
  if (settings.reasoning === undefined ? rules.reasonsByDefault : asksForReasoning(settings)) {
    for (const name of rules.refusedWhileReasoning ?? []) leaveOut(name, " with reasoning on", "reasoning");
  }
  if (rules.refusesTemperatureWithTopP && settings.temperature !== undefined && settings.top_p !== undefined) {
    leaveOut("top_p", " together with temperature", "temperature");
  }
  settings.stop &&= fitStops(settings.stop, rules, refuse);
  settings.max_tokens = fitMaxTokens(settings, rules, refuse);
  return settings;
}
