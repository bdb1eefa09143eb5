import { isRecord, own } from "../../runtime/values.js";
import { sha256Hex } from "../../support/sha256.js";
import { docComment, schemaType, type TypeOptions } from "./schema-type.js";

/** Declarations by their names. A name holds a hash of its schema, so those of different prompts can be merged. */
export type Aliases = Map<string, string>;

const keysOf = (ref: string): string[] =>
  ref
    .split("/")
    .slice(1)
    .map((step) => new URLSearchParams(`=${step.replace(/[+&]/g, encodeURIComponent)}`).get("") ?? step)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));

/** Only a JSON pointer into the same schema has a target. */
const targetOf = (root: unknown, ref: string): unknown =>
  /^#(?:\/|$)/.test(ref) ? keysOf(ref).reduce<unknown>((holder, key) => own(holder, key), root) : undefined;

/** TypeScript rejects a type that leads back to itself with no object or array between. */
function isCircular(root: unknown, start: unknown): boolean {
  const reached = new Set([start]);
  for (const schema of reached) {
    if (!isRecord(schema)) continue;
    const next =
      typeof schema.$ref === "string"
        ? [targetOf(root, schema.$ref)]
        : [schema.anyOf, schema.oneOf, schema.allOf, schema.then, schema.else].flat();
    if (next.includes(start)) return true;
    for (const inner of next) reached.add(inner);
  }
  return false;
}

/** Prints a schema as a type, and adds to `aliases` one for each `$ref` in it. */
export function typeWithAliases(root: unknown, aliases: Aliases, indent: string, isInput = false): string {
  let rootText: string | undefined;
  const options: TypeOptions = {
    isInput,
    reference(ref) {
      const target = targetOf(root, ref);
      if (target === undefined || isCircular(root, target)) return "unknown";
      rootText ??= JSON.stringify(root);
      const hash = sha256Hex(`${isInput}${ref}${rootText}`).slice(0, 10);
      const name = `${/[A-Za-z]\w*/.exec(keysOf(ref).at(-1) ?? "")?.[0] ?? "Schema"}_${hash}`;
      if (aliases.has(name)) return name;
      // The name is taken first, so that a schema can refer to itself.
      aliases.set(name, "");
      aliases.set(
        name,
        `${docComment(own(target, "description"), "")}type ${name} = ${schemaType(target, options)};\n`,
      );
      return name;
    },
  };
  return schemaType(root, options, indent);
}
