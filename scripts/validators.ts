import { createRequire } from "node:module";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import formats from "ajv-formats";
import { buildSync } from "esbuild";
import { config } from "../src/format/shapes/config.js";
import { governance } from "../src/format/shapes/governance.js";
import { lockfile } from "../src/format/shapes/lockfile.js";
import {
  arenaConfig,
  fragmentConfig,
  fragmentSpec,
  promptConfig,
  promptSpec,
  toolConfig,
  toolSpec,
} from "../src/format/shapes/manifests.js";
import { pack } from "../src/format/shapes/pack.js";
import { promptdbSpec } from "../src/format/shapes/promptdb.js";
import { promptState } from "../src/format/shapes/sections.js";
import { hoist, type Schema } from "./shapes.js";

const draft7: Schema = createRequire(import.meta.url)("ajv/dist/refs/json-schema-draft-07.json");

/** Draft 7's meta-schema, which also looks into the `$defs` of later drafts. */
function metaSchema(): Schema {
  const { $id: _id, $schema: _schema, ...meta } = draft7;
  const properties = meta.properties as Schema;
  return { ...meta, properties: { ...properties, $defs: properties.definitions } };
}

/** Each group is one module, so that a command loads only the validators that it runs. */
const GROUPS: Record<string, Record<string, unknown>> = {
  sources: { promptConfig, promptdbSpec, promptSpec, fragmentConfig, fragmentSpec, toolConfig, toolSpec, governance },
  project: { config, arenaConfig },
  pack: { pack },
  state: { promptState },
  lockfile: { lockfile },
};

function standaloneModule(schemas: Record<string, Schema>, exported: Record<string, string>): string {
  const ajv = new Ajv({
    code: { source: true, esm: true },
    allErrors: true,
    verbose: true,
    messages: false,
    strict: false,
    strictNumbers: true,
    ownProperties: true,
    inlineRefs: false,
  });
  formats.default(ajv, ["date", "date-time", "uri", "uri-reference", "regex"]);
  const isDescription = (key: string, value: unknown): boolean => key === "description" && typeof value === "string";
  for (const [id, schema] of Object.entries(schemas)) {
    ajv.addSchema(
      JSON.parse(JSON.stringify(schema, (key, value) => (isDescription(key, value) ? undefined : value))),
      id,
    );
  }
  // Bundling takes in the few helpers that the code needs, so Ajv is no dependency of the package.
  const { outputFiles } = buildSync({
    stdin: { contents: standalone.default(ajv, exported), resolveDir: process.cwd() },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  return outputFiles.map((file) => file.text).join("");
}

/** The generated validators and their declarations, by path. */
export function validatorFiles(): Record<string, string> {
  const files: Record<string, string> = {};
  const add = (group: string, schemas: Record<string, Schema>, exported: Record<string, string>): void => {
    const path = `src/format/generated/validate-${group}`;
    const declarations = Object.keys(exported).map((name) => `export declare const ${name}: ShapeValidator;\n`);
    files[`${path}.js`] = standaloneModule(schemas, exported);
    files[`${path}.d.ts`] = `import type { ShapeValidator } from "../validator.js";\n${declarations.join("")}`;
  };
  for (const [group, shapes] of Object.entries(GROUPS)) {
    const $defs: Record<string, Schema> = {};
    const exported = Object.entries(shapes).map(([name, shape]) => [name, `shapes${hoist(shape, $defs).$ref}`]);
    add(group, { shapes: { $defs } }, Object.fromEntries(exported));
  }
  add("schema", { meta: metaSchema() }, { jsonSchema: "meta" });
  return files;
}
