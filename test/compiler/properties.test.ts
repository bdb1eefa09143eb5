import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { compile } from "../../src/compiler/index.js";
import { open, packOf, render, tempProject } from "../support/project.js";
import { runs } from "../support/properties.js";

const hostile = fc.string({
  unit: fc.oneof(
    fc.constantFrom(
      "{{",
      "}}",
      "{",
      "}",
      "\\",
      '"',
      "v",
      "#if v",
      "/if",
      "else",
      "> f",
      "\n",
      " ",
      "$&",
      "~",
      "!",
      "#ECP-IF-ENV x",
      '{{"{{"}}',
      '{{""}}',
      "\r\n",
    ),
    fc.string({ unit: "binary", maxLength: 1 }),
  ),
  maxLength: 10,
});

test("any value comes out byte for byte, passed to a render or fixed at build time", () => {
  const source = "{{v}}{{w}}|{{#if t}}{{v}}{{/if}}{{w}}\n  {{> f}}\n{{default absent v}}";
  const fragments = { f: "{{v}}\n" };
  const registry = open(packOf(source, { fragments }));
  fc.assert(
    fc.property(hostile, hostile, (v, w) => {
      const expected = `${v}${w}|${v}${w}\n  ${v}\n${v}`;
      expect(registry.loadWithVars("p", { v, w, t: true }).systemPrompt).toBe(expected);
      expect(render(source, { t: true }, { fragments, vars: { v, w } })).toBe(expected);
      expect(render(source, { t: true, w }, { fragments, vars: { v } })).toBe(expected);
    }),
    runs(400),
  );
});

test("any template gives a pack that renders, or diagnostics", () => {
  const unit = fc.constantFrom(
    "{{",
    "}}",
    "{",
    "}",
    "#if ",
    "#each ",
    "/if",
    "/each",
    "else",
    " a",
    "a",
    ".",
    "[",
    "]",
    "(",
    ")",
    "eq ",
    '"',
    "'",
    "\\",
    "~",
    ">",
    "!",
    "--",
    "@",
    "../",
    "0",
    "\n",
    " as |x|",
    "#ECP-NOT-MODEL",
    "=",
  );
  fc.assert(
    fc.property(fc.string({ unit, minLength: 1, maxLength: 14 }), (source) => {
      try {
        open(packOf(`{{${source}}}`), { onMissing: "empty" }).loadWithVars("p", {});
      } catch (error) {
        expect(error.code).toBe("compile-failed");
        expect(error.message).not.toMatch(/Parse error|Expecting|undefined/);
      }
    }),
    runs(1500),
  );
});

test("file order, folder and clock do not change a pack", async () => {
  const documents = [
    "kind: PromptConfig\nspec: { task_type: b, system_template: '{{> x}} {{z}} {{y}}', allowed_tools: [t2, t1] }\n",
    "kind: PromptConfig\nspec: { task_type: a, system_template: '{{> p_{{r}}}}' }\n",
    ...["x", "p_1", "p_2"].map((name) => `kind: Fragment\nmetadata: { name: ${name} }\nspec: { content: ${name} }\n`),
    ...["t1", "t2"].map((name) => `kind: Tool\nmetadata: { name: ${name} }\nspec: { description: ${name} }\n`),
  ];
  const bytesOf = async (order, folder) => {
    const files = Object.fromEntries(order.map((document, index) => [`prompts/${index}.yaml`, document]));
    return JSON.stringify((await compile({ cwd: tempProject(files, folder), id: "same" })).pack);
  };
  const expected = await bytesOf(documents, "first");
  expect(expected).toContain("sha256-");
  const orders = fc.shuffledSubarray(documents, { minLength: documents.length });
  await fc.assert(
    fc.asyncProperty(
      orders,
      fc.constantFrom("a b", "é", "fragments"),
      fc.date({ noInvalidDate: true }),
      async (order, folder, now) => {
        vi.setSystemTime(now);
        expect(await bytesOf(order, folder).finally(() => vi.useRealTimers())).toBe(expected);
      },
    ),
    runs(15),
  );
});
