import type { Governance, Requirements } from "../../format/index.js";
import { quote } from "../../support/wording.js";
import { DEFAULT_PROVIDER, requiredProviders } from "../requirements.js";
import { keysOf, listChanges, otherChanges, type PackChange } from "./change.js";

/** A host that lacks a required provider refuses the pack, so a new demand breaks it. */
export function requirementChanges(old: Requirements | undefined, next: Requirements | undefined): PackChange[] {
  const byKey = (requires: Requirements | undefined) =>
    new Map(requiredProviders(requires).map((one) => [one.key, one]));
  const oldProviders = byKey(old);
  const newProviders = byKey(next);
  const providers = keysOf(Object.fromEntries(oldProviders), Object.fromEntries(newProviders)).flatMap((key) => {
    const path = ["requires", "providers", key];
    const say = (bump: PackChange["bump"], text: string): PackChange[] => [
      { bump, path, message: `The provider ${quote(key)} ${text}.` },
    ];
    const before = oldProviders.get(key);
    const after = newProviders.get(key);
    if (!after) return say("minor", "is no longer needed");
    // Every host has a main model, whether or not the pack says so.
    if (!before && key === DEFAULT_PROVIDER && after.role === "llm") return say("patch", "is now declared");
    if (!before) return after.required ? say("major", "is now required") : say("minor", "was added as optional");
    const { role: oldRole, required: wasRequired, ...oldRest } = before;
    const { role, required, ...rest } = after;
    return [
      ...(role === oldRole ? [] : say("major", `must now have the role ${quote(role)}`)),
      ...(required === wasRequired ? [] : required ? say("major", "is now required") : say("minor", "is now optional")),
      ...otherChanges(oldRest, rest, path),
    ];
  });
  return [...providers, ...otherChanges({ ...old, providers: 0 }, { ...next, providers: 0 }, ["requires"])];
}

/** A host may refuse to run a pack in an environment that is no longer approved. The rest is a record. */
export function governanceChanges(
  old: Governance | undefined,
  next: Governance | undefined,
  path: string[],
): PackChange[] {
  const before = old?.approved_environments;
  const after = next?.approved_environments;
  if (!Array.isArray(before) || !Array.isArray(after)) return otherChanges(old, next, path);
  return [
    ...listChanges(before, after, "approved environment", [...path, "approved_environments"]),
    ...otherChanges({ ...old, approved_environments: after }, next, path),
  ];
}
