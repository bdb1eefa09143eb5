import type { AccessLevel, Key } from "./api.js";

export const LEVELS: AccessLevel[] = ["read", "write", "admin"];

/** `target` is a namespace, or another grant's pattern. */
export function covers(pattern: string, target: string): boolean {
  const organisation = pattern.endsWith("/*") ? pattern.slice(0, -2) : undefined;
  return pattern === "*" || pattern === target || organisation === target.split("/")[0];
}

export const holds = ({ grants }: Pick<Key, "grants">, level: AccessLevel, target: string): boolean =>
  grants.some((grant) => covers(grant.namespace, target) && LEVELS.indexOf(grant.level) >= LEVELS.indexOf(level));
