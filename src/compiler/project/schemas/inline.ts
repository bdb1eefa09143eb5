import { posix } from "node:path";
import type { JsonSchema } from "../../../format/index.js";
import { isRecord, own } from "../../../runtime/values.js";
import { normalPath } from "../../../support/files.js";
import { quote, suggest } from "../../../support/wording.js";
import type { Path } from "../../diagnostics/place.js";

/** Why a reference leads to no schema. */
export class SchemaError extends Error {
  /** The way to the reference, in the schema as it is written in its source. */
  path: Path = [];

  constructor(
    problem: string,
    readonly advice: string,
  ) {
    super(problem);
  }
}

/** Gives the schema in a data file, or the one that a module exports. Throws a `SchemaError`. */
export type LoadSchema = (file: string, exportName: string | undefined) => unknown;

/** A schema in another file. */
interface Target {
  file: string;
  exportName: string | undefined;
  /** The steps of a JSON pointer. */
  steps: string[];
}

const SCHEMA_MAPS = ["properties", "patternProperties", "dependentSchemas", "dependencies", "$defs", "definitions"];
const SCHEMA_HOLDERS = [
  ...["items", "prefixItems", "additionalItems", "unevaluatedItems", "contains", "propertyNames"],
  ...["additionalProperties", "unevaluatedProperties", "allOf", "anyOf", "oneOf", "not", "if", "then", "else"],
];

/** What only makes sense in the file that a schema comes from. The definitions that it uses move to the new root. */
const FILE_KEYWORDS = ["$schema", "$id", "$defs", "definitions"];

export const isModuleFile = (file: string): boolean => /\.[cm]?[jt]sx?$/i.test(file);

/** An address with a scheme is not followed, because a build reads no network. */
const isFileReference = (ref: unknown): ref is string =>
  typeof ref === "string" && !/^(?:#|$|[a-z][\w+.-]+:)/i.test(ref);

/** Inside another file, a reference to a part of that file moves too. */
const isFollowed = (ref: unknown): ref is string =>
  typeof ref === "string" && (ref.startsWith("#") || isFileReference(ref));

type Rewrite = (schema: JsonSchema, path: Path) => JsonSchema;

/** Rewrites each schema inside this one, and then itself. */
function mapSchemas(schema: unknown, rewrite: Rewrite, path: Path = []): unknown {
  if (Array.isArray(schema)) return schema.map((item, index) => mapSchemas(item, rewrite, [...path, index]));
  if (!isRecord(schema)) return schema;
  const entries = Object.entries(schema).map(([keyword, value]) => {
    if (SCHEMA_HOLDERS.includes(keyword)) return [keyword, mapSchemas(value, rewrite, [...path, keyword])];
    if (!SCHEMA_MAPS.includes(keyword) || !isRecord(value)) return [keyword, value];
    const inner = Object.entries(value).map(([name, one]) => [
      name,
      mapSchemas(one, rewrite, [...path, keyword, name]),
    ]);
    return [keyword, Object.fromEntries(inner)];
  });
  return rewrite(Object.fromEntries(entries), path);
}

export function refersToFile(schema: unknown): boolean {
  if (typeof schema !== "object" || schema === null) return false;
  return isFileReference(own(schema, "$ref")) || Object.values(schema).some(refersToFile);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A lone % stands for itself.
    return text;
  }
}

function targetOf(ref: string, from: Omit<Target, "steps">): Target {
  const [path = "", ...rest] = ref.split("#");
  const [name = "", ...pointer] = rest.join("#").split("/").map(decoded);
  const steps = pointer.map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  const file = path ? normalPath(posix.dirname(from.file), decoded(path)) : from.file;
  if (path && isModuleFile(file)) return { file, exportName: name || "default", steps };
  if (name) throw new SchemaError(`${quote(ref)} has no JSON pointer after its #`, 'Write it as in "#/$defs/name".');
  return { file, exportName: path ? undefined : from.exportName, steps };
}

const keyOf = ({ file, exportName, steps }: Target): string => JSON.stringify([file, exportName, steps]);

/** Makes one schema that stands alone, as a pack needs it, from one that refers to other files. */
class Inliner {
  readonly definitions = new Map<string, unknown>();
  /** The reference that each target has in the result. */
  private readonly references = new Map<string, string>();

  constructor(
    private readonly load: LoadSchema,
    private readonly takenNames: string[],
  ) {}

  asRoot(named: Target): JsonSchema {
    let last = named;
    // Generators write a root that is only a reference to one of its definitions.
    for (let target: Target | undefined = named; target; target = this.aliasedBy(target)) {
      if (this.references.has(keyOf(target)))
        throw new SchemaError(`${quote(target.file)} only refers to itself`, "Give the schema a type.");
      this.references.set(keyOf(target), "#");
      last = target;
    }
    const content = this.contentOf(last);
    if (!isRecord(content)) throw new SchemaError(`${quote(last.file)} holds only ${content}`, "Write a mapping.");
    // It says which draft the keywords follow.
    const $schema = last.exportName ? undefined : own(this.load(last.file, undefined), "$schema");
    return { ...($schema !== undefined && { $schema }), ...content };
  }

  referenceTo(target: Target): string {
    const known = this.references.get(keyOf(target));
    if (known) return known;
    const exportName = target.exportName === "default" ? undefined : target.exportName;
    const stem = (target.steps.at(-1) ?? exportName ?? posix.basename(target.file).replace(/\..*/, "")).replace(
      /\W/g,
      "_",
    );
    let name = stem;
    for (let count = 2; this.takenNames.includes(name) || this.definitions.has(name); count++) name = `${stem}${count}`;
    // The name is taken first, so that a schema can refer to itself.
    this.references.set(keyOf(target), `#/$defs/${name}`);
    this.definitions.set(name, undefined);
    this.definitions.set(name, this.contentOf(target));
    return `#/$defs/${name}`;
  }

  private aliasedBy(target: Target): Target | undefined {
    const part = this.partAt(target);
    if (!isRecord(part) || !isFollowed(part.$ref)) return undefined;
    const isAlias = Object.keys(part).every((keyword) => keyword === "$ref" || FILE_KEYWORDS.includes(keyword));
    return isAlias ? targetOf(part.$ref, target) : undefined;
  }

  private partAt(target: Target): unknown {
    let part = this.load(target.file, target.exportName);
    for (const step of target.steps) {
      if (own(part, step) === undefined) {
        const advice = suggest(step, Object.keys(isRecord(part) ? part : {}));
        throw new SchemaError(`${quote(target.file)} has nothing at ${quote(`#/${target.steps.join("/")}`)}`, advice);
      }
      part = own(part, step);
    }
    return part;
  }

  private contentOf(target: Target): unknown {
    const part = this.partAt(target);
    if (typeof part === "boolean") return part;
    if (!isRecord(part)) throw new SchemaError(`${quote(target.file)} holds no schema there`, "A schema is a mapping.");
    const bare = Object.fromEntries(Object.entries(part).filter(([keyword]) => !FILE_KEYWORDS.includes(keyword)));
    return mapSchemas(bare, (schema) => {
      const { $ref } = schema;
      return isFollowed($ref) ? { ...schema, $ref: this.referenceTo(targetOf($ref, target)) } : schema;
    });
  }
}

/** A schema that is written in `file`, with all that it takes from other files. Throws a `SchemaError`. */
export function inlineFiles(written: JsonSchema, file: string, load: LoadSchema): JsonSchema {
  const inliner = new Inliner(load, Object.keys(isRecord(written.$defs) ? written.$defs : {}));
  const follow: Rewrite = (schema, path) => {
    const { $ref, ...beside } = schema;
    if (!isFileReference($ref)) return schema;
    try {
      const target = targetOf($ref, { file, exportName: undefined });
      // Providers want an object at the root, not a reference. Rules beside the reference hold as well as its own.
      if (path.length > 0) return { ...schema, $ref: inliner.referenceTo(target) };
      const root = inliner.asRoot(target);
      const clash = Object.keys(beside).find((key) => key in root && !["title", "description"].includes(key));
      if (!clash) return { ...root, ...beside };
      throw new SchemaError(
        `${quote(clash)} is both beside the reference and in its target`,
        "Combine them with allOf.",
      );
    } catch (error) {
      if (error instanceof SchemaError) error.path = [...path, "$ref"];
      throw error;
    }
  };
  const root = mapSchemas(written, follow) as JsonSchema;
  if (inliner.definitions.size === 0) return root;
  return { ...root, $defs: { ...(isRecord(root.$defs) && root.$defs), ...Object.fromEntries(inliner.definitions) } };
}
