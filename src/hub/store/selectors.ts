import valid from "semver/functions/valid.js";
import { checkName } from "../../client/reference.js";
import { invalid } from "../errors.js";

/** What a selector already means, whatever a name's aliases and labels are. */
export const isReserved = (name: string): boolean =>
  name === "latest" || name.startsWith("rev:") || /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(name);

export function checkAlias(value: unknown): string {
  const alias = checkName(value, "alias");
  if (alias === "latest")
    throw invalid('"latest" is always the highest revision, so it cannot be moved. Roll back, or use another alias.');
  if (isReserved(alias) || valid(alias))
    throw invalid(`"${alias}" cannot be an alias, because it reads as a version or its id.`);
  return alias;
}
