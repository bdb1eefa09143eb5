import { SIGNATURES } from "../helpers/index.js";
import { LOOP_FIELDS, resolvePath } from "../scope.js";
import { BLOCK_NAMES, type PathExpression, plainPath, SIMPLE_NAME } from "../tree.js";
import type { Cursor } from "./cursor.js";
import { fieldNames, schemasAt, textOfKeyword } from "./schema.js";
import { insideBlocks, keysRead, type Surroundings } from "./surroundings.js";

export interface Suggestion {
  kind:
    | "variable"
    | "field"
    | "parameter"
    | "argument"
    | "value"
    | "helper"
    | "block"
    | "keyword"
    | "fragment"
    | "tool";
  label: string;
  /** What replaces the word at the cursor. It ends the tag, if the tag has no end and nothing else can follow. */
  insert: string;
  /** A type, or how a helper is called. */
  detail?: string;
  description?: string;
  /** For a block whose tag is new: the text after its subject, and the tag that closes it. */
  block?: { afterSubject: string; closingTag: string };
}

export interface KnownVariable {
  name: string;
  type?: string;
  description?: string;
  schema?: unknown;
  validation?: { enum?: unknown[] };
}

/** One way in which a template is reached. A fragment has one for each tag that inserts it. */
export interface Setting {
  variables: KnownVariable[];
  surroundings: Surroundings;
}

export interface Vocabulary {
  settings: Setting[];
  fragments(): { name: string; description?: string }[];
}

const ROLES = ["user", "assistant", "system"];

const plain = (kind: Suggestion["kind"], label: string): Suggestion => ({ kind, label, insert: label });

const named = (kind: Suggestion["kind"], label: string, detail?: string, description?: string): Suggestion => ({
  kind,
  label,
  insert: SIMPLE_NAME.test(label) ? label : `[${label}]`,
  detail,
  description,
});

const HELPER_SUGGESTIONS = Object.entries(SIGNATURES).map(
  ([label, { usage, about }]): Suggestion => ({
    kind: "helper",
    label,
    insert: `${label} `,
    detail: usage,
    description: about,
  }),
);

const KEYWORDS = [...ROLES.map((role) => `role "${role}"`), 'cache "above"', "else"].map((label) =>
  plain("keyword", label),
);

/** What can stand in place of a path's last name. */
function members(path: PathExpression, { variables, surroundings }: Setting): Suggestion[] {
  if (path.isData && path.segments.length === 1) {
    const fields = LOOP_FIELDS.filter((field) =>
      resolvePath({ ...path, segments: [{ text: field }] }, surroundings.scopes),
    );
    return [...fields, "root"].map((label) => plain("keyword", label));
  }
  const [name, ...keys] = keysRead(path, surroundings) ?? [];
  if (name === undefined) return [];
  if (keys.length === 0) return variables.map((each) => named("variable", each.name, each.type, each.description));
  const schema = variables.find((variable) => variable.name === name)?.schema;
  const holder = keys.slice(0, -1);
  return schemasAt(schema, holder)
    .flatMap(fieldNames)
    .map((field) => {
      const parts = schemasAt(schema, [...holder, field]);
      return named("field", field, textOfKeyword(parts, "type"), textOfKeyword(parts, "description"));
    });
}

function namesInScope(setting: Setting): Suggestion[] {
  const { scopes, passed } = setting.surroundings;
  const parameters = scopes.flatMap((block) => block.parameters.map(({ text }) => named("parameter", text)));
  const args = passed.flatMap((given) => (given.scopes.length === scopes.length ? [...given.named.keys()] : []));
  // Inside a loop a bare name is a field of the item, so a variable needs its way from the root.
  const variables = (scopes.length > 0 ? setting.variables : []).map(({ name, type, description }) => {
    const variable = named("variable", name, type, description);
    return { ...variable, label: `@root.${name}`, insert: `@root.${variable.insert}` };
  });
  // No block parameter and no argument has the empty name.
  const own = members(plainPath([""]), setting);
  return [...parameters, ...args.map((name) => named("argument", name)), ...own, ...variables];
}

function allowedValues(path: PathExpression, { variables, surroundings }: Setting): unknown[] {
  const [name, ...keys] = keysRead(path, surroundings) ?? [];
  const variable = variables.find((each) => each.name === name);
  const inSchema = schemasAt(variable?.schema, keys).flatMap(({ schema }) => schema.enum ?? schema.const ?? []);
  const values = [...((keys.length === 0 && variable?.validation?.enum) || []), ...inSchema];
  return values.filter((value) => typeof value !== "object");
}

const literal = (value: unknown): string =>
  typeof value === "string" ? `"${value.replaceAll('"', '\\"')}"` : String(value);

function candidates({ wanted, closer, blocks }: Cursor, vocabulary: Vocabulary): Suggestion[] {
  const closing = (suggestion: Suggestion): Suggestion => ({ ...suggestion, insert: suggestion.insert + closer });
  const inEachSetting = <T>(find: (setting: Setting) => T[]): T[] =>
    vocabulary.settings.flatMap(({ variables, surroundings }) =>
      find({ variables, surroundings: insideBlocks(surroundings, blocks) }),
    );
  switch (wanted.kind) {
    case "helper":
      return HELPER_SUGGESTIONS;
    case "role":
      return ROLES.map((role) => closing(plain("value", role)));
    case "closer":
      return [closing(plain("block", wanted.block))];
    case "block":
      return BLOCK_NAMES.map((label) => ({
        ...plain("block", label),
        insert: `${label} `,
        block: closer && !wanted.isChained ? { afterSubject: closer, closingTag: `{{/${label}}}` } : undefined,
      }));
    case "fragment":
      return vocabulary
        .fragments()
        .map(({ name, description }) => closing({ ...plain("fragment", name), description }));
    case "member": {
      const found = inEachSetting((setting) => members(wanted.path, setting));
      return wanted.isFirst ? found.map((each) => (each.detail === "object" ? each : closing(each))) : found;
    }
    case "text":
      return inEachSetting((setting) => allowedValues(wanted.comparedWith, setting)).flatMap((value) =>
        typeof value === "string" ? plain("value", value) : [],
      );
    case "name": {
      const { comparedWith, isFirst } = wanted;
      const names = distinct(inEachSetting(namesInScope));
      if (isFirst) return [...[...names, ...KEYWORDS].map(closing), ...HELPER_SUGGESTIONS];
      const values = comparedWith ? inEachSetting((setting) => allowedValues(comparedWith, setting)) : [];
      return [...values.map((value) => plain("value", literal(value))), ...names];
    }
  }
}

function distinct(suggestions: Suggestion[]): Suggestion[] {
  const byLabel = new Map<string, Suggestion>();
  for (const suggestion of suggestions) {
    const key = `${suggestion.kind}:${suggestion.label}`;
    if (!byLabel.has(key)) byLabel.set(key, suggestion);
  }
  return [...byLabel.values()];
}

/** The variables or the fields that can stand in place of a path's last name. */
export const membersOf = (path: PathExpression, setting: Setting): Suggestion[] => distinct(members(path, setting));

/** All that fits at a cursor, the likeliest first. Editors filter the list by what is typed. */
export const suggest = (cursor: Cursor, vocabulary: Vocabulary): Suggestion[] =>
  distinct(candidates(cursor, vocabulary));
