import { compile } from "../../src/compiler/index.js";
import { Registry } from "../../src/runtime/index.js";
import { tempProject } from "./project.js";

/** A registry whose prompt `agent` has two tools and an output schema. `fields` go into its front matter. */
export async function shopAgent(fields = "") {
  const cwd = tempProject({
    "prompts/agent.md": `---
allowed_tools: [find, refund]
output_schema: { type: object, properties: { urgent: { type: boolean }, note: { type: string } }, required: [urgent] }
${fields}
---
Help the customer.`,
    "prompts/plain.md": "Hello.",
    "tools/find.yaml": `name: find
description: Finds an order.
input_schema: { properties: { order: { type: string } }, required: [order] }`,
    "tools/refund.yaml": `name: refund
description: Refunds an order.
input_schema:
  properties: { lines: { type: array, items: { properties: { cents: { type: integer }, why: { type: string } } } } }`,
  });
  const { pack, diagnostics } = await compile({ cwd });
  if (!pack) throw new Error(JSON.stringify(diagnostics));
  return new Registry(pack);
}
