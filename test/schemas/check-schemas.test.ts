import { EdgeVM } from "@edge-runtime/vm";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { checkSchemas } from "../../src/schemas/index.js";
import { open, packOf } from "../support/project.js";

const schema = {
  type: "object",
  required: ["id"],
  additionalProperties: false,
  properties: {
    id: { type: "integer", maximum: 100 },
    at: { type: "string", format: "date-time" },
    tags: { type: "array", items: { enum: ["a", "b"] } },
    lines: { type: "array", items: { $ref: "#/$defs/line" } },
    note: { anyOf: [{ type: "string" }, { type: "null" }] },
  },
  $defs: { line: { properties: { "né/e": { type: "string", minLength: 9 } } } },
};
const pack = packOf({
  system_template: "{{default order.id 0}}",
  variables: [{ name: "order", type: "object", schema }],
});
const registry = open(pack, { schemas: checkSchemas });

class Order {
  #id;
  constructor(id) {
    this.#id = id;
  }
  get id() {
    return this.#id;
  }
  get costly() {
    throw new Error("The schema does not name this.");
  }
}

const cyclic = {};
cyclic.self = cyclic;

test.each([
  ["undefined fields", { id: 1, at: undefined, other: undefined }],
  ["a Map", new Map([["id", 1]])],
  ["a Set, a Date and a bigint", { id: 1n, tags: new Set(["a"]), at: new Date(0) }],
  ["a getter", new Order(1)],
  ["a cycle and a function that the schema does not reach", { id: 1, lines: [cyclic, { save() {} }] }],
])("takes %s", (_, order) => expect(registry.loadWithVars("p", { order }).systemPrompt).toBe("1"));

test.each([
  [{ id: 4711 }, "id must be at most 100"],
  [new Order(4711n), "id must be at most 100"],
  [{ id: Number.NaN }, "id must be of type integer"],
  [{ id: undefined }, 'it must have the field "id"'],
  [{ id: 1, extra: "4711" }, "extra is not allowed"],
  [{ id: 1, at: "4711" }, "at must have the format date-time"],
  [{ id: 1, tags: new Set(["a", "4711"]) }, 'tags[1] must be one of ["a","b"]'],
  [{ id: 1, lines: [new Map([["né/e", "4711"]])] }, "lines[0].né/e must have a length of at least 9"],
  [{ id: 1, note: 4711 }, 'note does not meet "anyOf"'],
  [{ id: 1, note: Promise.resolve() }, "a promise"],
  [{ id: 1, at: new Date(Number.NaN) }, "an invalid date"],
])("refuses %o without showing the value", (order, words) => {
  const load = () => registry.loadWithVars("p", { order });
  expect(load).toThrow(expect.objectContaining({ code: "variable-invalid", variables: ["order"] }));
  expect(load).toThrow(words);
  expect(load).toThrow(expect.objectContaining({ message: expect.not.stringContaining("4711") }));
});

test("runs on a host with neither Node's modules nor eval", async () => {
  const options = { bundle: true, write: false, platform: "browser", globalName: "schemas" } as const;
  const { outputFiles } = await build({ entryPoints: ["src/schemas/index.ts"], ...options });
  const check = `schemas.checkSchemas(${JSON.stringify(schema)})(new Map([["id", 101]]))`;
  expect(new EdgeVM().evaluate(`${outputFiles[0].text}; ${check}`)).toBe("breaks its schema: id must be at most 100");
});
