import { isRecord } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import type { OrderedValue } from "../emit/key-order.js";
import { isSame, type PackChange } from "./change.js";

/** A key that comes or goes is a change of its own, so only the keys that both sides have are compared. */
function movedKeys(old: unknown, next: unknown, path: string[]): PackChange[] {
  if (Array.isArray(old) && Array.isArray(next) && old.length === next.length)
    return old.flatMap((item, index) => movedKeys(item, next[index], [...path, String(index)]));
  if (!isRecord(old) || !isRecord(next)) return [];
  const before = Object.keys(old).filter((key) => Object.hasOwn(next, key));
  const after = Object.keys(next).filter((key) => Object.hasOwn(old, key));
  const inner = before.flatMap((key) => movedKeys(old[key], next[key], [...path, key]));
  const first = before.findIndex((key, index) => key !== after[index]);
  if (first < 0) return inner;
  const message = `${quote(path.at(-1))} changed its order: ${quote(after[first])} now comes before ${quote(before[first])}.`;
  return [{ bump: "patch", path, message }, ...inner];
}

/** Another order steers a model differently, and breaks no caller. */
export function keyOrderChanges(old: OrderedValue[], next: OrderedValue[], owner: string[]): PackChange[] {
  return old.flatMap(({ path, value }) =>
    movedKeys(value, next.find((other) => isSame(other.path, path))?.value, [...owner, ...path]),
  );
}
