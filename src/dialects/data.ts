import { PromptPackError } from "../runtime/error.js";
import { entriesOf as allEntriesOf, NoTextError } from "../template/print.js";
import { plainForm, readField, unreadable } from "../template/values.js";

/* The dialects read a caller's values by the rules of our own templates. */

/** What a template sees of a value that it reaches. Throws for a promise, a function or a symbol. */
export function readable(value: unknown): unknown {
  if (typeof value === "string") return value;
  const what = unreadable(value);
  if (what) throw new NoTextError(what);
  return plainForm(value);
}

export function field(holder: unknown, key: string): unknown {
  if (typeof holder !== "object" || !holder) return;
  // Python's lists have no such attribute.
  if (key === "length" && Array.isArray(holder)) return;
  // A path spells the key 1 as "1".
  if (holder instanceof Map && !holder.has(key) && /^-?\d+$/.test(key)) return readable(holder.get(Number(key)));
  return readable(readField(holder, key));
}

export const entriesOf = (holder: object): [key: unknown, value: unknown][] =>
  (Array.isArray(holder) ? Object.entries(holder) : allEntriesOf(holder)).filter(([, value]) => value !== undefined);

/** Names the value at this path in an error that says it has no text. Any other error stays as it is. */
export function withPath(error: unknown, path: string[]): unknown {
  const [variable] = path;
  if (!(error instanceof NoTextError) || variable === undefined) return error;
  return new PromptPackError("variable-invalid", `"${path.join(".")}" ${error.message}.`, { variables: [variable] });
}
