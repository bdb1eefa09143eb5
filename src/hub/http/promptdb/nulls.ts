import { isRecord } from "../../../runtime/values.js";

/** Maps of the user's own, in which null is a value. */
const FREE = ["partial_variables", "examples", "additional_kwargs"];

/** In promptdb's shapes, null stands for a field that is left out. A field named `ignored` goes too. */
export function withoutNulls(value: unknown, ignored?: string): unknown {
  if (Array.isArray(value)) return value.map((item) => withoutNulls(item, ignored));
  if (!isRecord(value)) return value;
  const given = Object.entries(value).filter(([key, inner]) => inner !== null && key !== ignored);
  return Object.fromEntries(
    given.map(([key, inner]) => [key, FREE.includes(key) ? inner : withoutNulls(inner, ignored)]),
  );
}
