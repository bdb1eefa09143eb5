import { isRecord } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { NoTextError, printJson } from "../../template/print.js";
import { optionInvalid } from "../diagnostics/catalogue/project.js";
import type { Report } from "../diagnostics/finding.js";

function plainValue(name: string, value: unknown, report: Report): unknown {
  if (value === undefined || typeof value === "string" || typeof value === "number") return value;
  const refuse = (problem: string, advice: string): null => {
    report(optionInvalid(undefined, { option: `value of ${quote(name)} in vars`, problem, advice }));
    return null;
  };
  try {
    const json = printJson(value);
    const plain: unknown = JSON.parse(json);
    // A large bigint loses digits on its way back.
    return JSON.stringify(plain) === json
      ? plain
      : refuse("holds an integer that is too large for a pack", "Give it as a string.");
  } catch (error) {
    if (!(error instanceof NoTextError)) throw error;
    return refuse(error.message, "Give vars only data, and await any promise.");
  }
}

/**
 * A program's config or options, with `vars` as the JSON that a pack can hold: a Set is a list, and a Map an object.
 * `JSON.stringify` would make `{}` of both, and of a promise. A list of configs gives a list.
 */
export function withPlainVars<Settings>(settings: Settings, report: Report): Settings {
  if (Array.isArray(settings)) return settings.map((item) => withPlainVars(item, report)) as Settings;
  if (!isRecord(settings) || !isRecord(settings.vars)) return settings;
  const entries = Object.entries(settings.vars).map(([name, value]) => [name, plainValue(name, value, report)]);
  return { ...settings, vars: Object.fromEntries(entries) };
}
