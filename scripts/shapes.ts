import { docComment, schemaType } from "../src/compiler/emit/schema-type.js";
import { configFile } from "../src/format/shapes/config.js";
import { frontMatter } from "../src/format/shapes/front-matter.js";
import { lockfile } from "../src/format/shapes/lockfile.js";
import { arenaConfig, fragmentConfig, promptConfig, toolConfig } from "../src/format/shapes/manifests.js";
import { pack } from "../src/format/shapes/pack.js";
import { promptdbSpec } from "../src/format/shapes/promptdb.js";
import { promptState } from "../src/format/shapes/sections.js";
import { asWritten, type Schema } from "./editor-schema.js";

export type { Schema };

const SCHEMA_FILES = {
  pack,
  promptconfig: promptConfig,
  fragment: fragmentConfig,
  tool: toolConfig,
  "front-matter": frontMatter,
  arena: arenaConfig,
  config: configFile,
  promptdb: promptdbSpec,
  state: promptState,
  lockfile,
};

/** Moves each named shape into `definitions` and leaves a reference, with its description, in its place. */
export function hoist(shape: unknown, definitions: Record<string, Schema>): Schema {
  return JSON.parse(JSON.stringify(shape), (_key, value: Schema | null) => {
    if (typeof value?.title !== "string") return value;
    const { title, ...definition } = value;
    definitions[title] = definition;
    return { $ref: `#/$defs/${title}`, description: definition.description };
  });
}

/** Marks a branch that only words an error or lets an unusual value through, and so has no type. */
const NO_TYPE = "x-no-type";

const VERDICT = "boolean | { ok: boolean; reason?: string }";

/** What a config that is a program may hold beside data, and so no schema can say. */
const PROGRAM_TYPES: Record<string, string> = {
  ValidatorSource: `((text: string, params: { [name: string]: unknown }) => ${VERDICT} | Promise<${VERDICT}>)`,
};

/** The generated files that are committed, by path. */
export function shapeFiles(): Record<string, string> {
  const files: Record<string, string> = {};
  const everyDefinition: Record<string, Schema> = {};
  for (const [name, shape] of Object.entries(SCHEMA_FILES)) {
    const $defs: Record<string, Schema> = {};
    const exact = { ...hoist(shape, $defs), $defs };
    const schema = { $schema: "http://json-schema.org/draft-07/schema#", ...asWritten(name, exact) };
    files[`schema/${name}.json`] =
      `${JSON.stringify(schema, (key, value) => (key === NO_TYPE ? undefined : value), 2)}\n`;
    // Front matter is read into a spec, so no code needs its type.
    if (shape !== frontMatter) Object.assign(everyDefinition, $defs);
  }
  const reference = (ref: string): string => ref.slice("#/$defs/".length);
  const declarations = Object.entries(everyDefinition).map(([name, definition]) => {
    const typed = JSON.parse(JSON.stringify(definition), (key, value: Schema | null) =>
      key === "else" && value?.[NO_TYPE] ? { enum: [] } : value,
    );
    const type = [schemaType(typed, { reference }), PROGRAM_TYPES[name] ?? []].flat().join(" | ");
    return `${docComment(String(definition.description), "")}export type ${name} = ${type};\n`;
  });
  files["src/format/generated/types.ts"] =
    `// Generated from src/format/shapes by \`npm run generate\`.\n\n${declarations.join("\n")}`;
  return files;
}
