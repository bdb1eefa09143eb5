/*
 * The compiler mends a source before it holds it against its shape: see `conform` and `readDocument`. An editor does
 * not, so its schemas must allow whatever is mended.
 */

export type Schema = Record<string, unknown>;

const YAML_BOOLEAN = "^(?:[Yy][Ee][Ss]|[Nn][Oo]|[Oo][Nn]|[Oo][Ff][Ff]|[Tt][Rr][Uu][Ee]|[Ff][Aa][Ll][Ss][Ee])$";

const isSchema = (value: unknown): value is Schema => typeof value === "object" && value !== null;

const mapSchemas = (schemas: Schema, change: (schema: Schema, name: string) => Schema): Schema =>
  Object.fromEntries(Object.entries(schemas).map(([name, item]) => [name, isSchema(item) ? change(item, name) : item]));

/** A field with nothing after its colon is null, and counts as absent. */
function orEmpty(schema: Schema): Schema {
  const { description, ...rest } = schema;
  if (schema.type !== undefined && !schema.enum) return { ...schema, type: [schema.type, "null"].flat() };
  return Object.keys(rest).length === 0 ? schema : { description, anyOf: [rest, { type: "null" }] };
}

/** `if` is left alone, since it chooses a branch by what was written. */
function widened(schema: Schema): Schema {
  const wide = { ...schema };
  if (schema.type === "string" && !schema.enum) wide.type = ["string", "number", "boolean"];
  if (schema.type === "boolean")
    Object.assign(wide, { type: ["boolean", "string"], pattern: YAML_BOOLEAN, patternErrorMessage: "true or false" });
  for (const keyword of ["items", "then", "else"]) {
    if (isSchema(schema[keyword])) wide[keyword] = widened(schema[keyword]);
  }
  const { properties, additionalProperties, required, $defs } = schema;
  const isRequired = (name: string): boolean => Array.isArray(required) && required.includes(name);
  if (isSchema(properties))
    wide.properties = mapSchemas(properties, (field, name) =>
      isRequired(name) ? widened(field) : orEmpty(widened(field)),
    );
  if (isSchema(additionalProperties)) wide.additionalProperties = orEmpty(widened(additionalProperties));
  if (isSchema($defs)) wide.$defs = mapSchemas($defs, widened);
  return wide;
}

const choose = (test: Schema, matched: Schema, otherwise: Schema): Schema =>
  // biome-ignore lint/suspicious/noThenProperty: `then` is a JSON Schema keyword.
  ({ if: test, then: matched, else: otherwise });

/** A file may hold a list of manifests. `bare` names the definition of a spec that may stand without its manifest. */
function manifestFile(schema: Schema, bare?: string): Schema {
  const { $defs, description, ...manifest } = widened(schema);
  const isManifest = { anyOf: ["kind", "apiVersion", "spec"].map((field) => ({ type: "object", required: [field] })) };
  const one = bare ? choose(isManifest, manifest, { $ref: `#/$defs/${bare}` }) : manifest;
  return { description, ...choose({ type: "array" }, { type: "array", items: one }, one), $defs };
}

const WRITTEN_BY_HAND: Record<string, (schema: Schema) => Schema> = {
  promptconfig: (schema) => manifestFile(schema),
  fragment: (schema) => manifestFile(schema, "Fragment"),
  tool: (schema) => manifestFile(schema, "ToolSpec"),
  "front-matter": widened,
  arena: widened,
  config: widened,
  promptdb: widened,
};

/** The schema of this name, as an editor needs it. */
export const asWritten = (name: string, schema: Schema): Schema => WRITTEN_BY_HAND[name]?.(schema) ?? schema;
