/** What differs between the configs that `init` writes. */
export interface StarterConfig {
  id: string;
  include: string[];
  formats?: Record<string, string>;
  /** The folder of the generated module, for an app with a bundler. Any other project gets declarations for its pack. */
  module?: string;
}

export const SCRIPT = "try-prompt.mjs";
export const PROMPT_FILE = "prompts/support.md";
export const TOOL = "tools/lookup_order.yaml";

const literal = (text: string): string => JSON.stringify(text);

/** On one line if that is short. */
function listOf(items: string[]): string {
  const line = `[${items.map(literal).join(", ")}]`;
  return line.length <= 80 ? line : `[\n${items.map((item) => `    ${literal(item)},\n`).join("")}  ]`;
}

/** dotprompt needs no input schema, so a strict build must not ask one of the files that a team already has. */
const UNTYPED_INPUTS = [
  "// A .prompt file needs no input.schema. Without one, an object prints as JSON, and not as [object Object].",
  'rules: { "input-untyped": "off" },',
];

export function configText({ id, include, formats = {}, module }: StarterConfig): string {
  const choices = Object.entries(formats).map(([pattern, format]) => `    ${literal(pattern)}: ${literal(format)},\n`);
  const fields = [
    `id: "${id}",`,
    'version: "1.0.0",',
    "// A warning, such as one for a misspelt variable, fails the build.",
    "strict: true,",
    ...(Object.values(formats).includes("dotprompt") ? UNTYPED_INPUTS : []),
    `include: ${listOf(include)},`,
    ...(choices.length > 0 ? [`formats: {\n${choices.join("")}  },`] : []),
    `out: "dist/${id}.pack.json",`,
    module ? `module: ${literal(module)},` : `types: "${id}.pack.d.ts",`,
  ];
  return `import { defineConfig } from "promptpack";

export default defineConfig({
${fields.map((field) => `  ${field}\n`).join("")}});
`;
}

const PROMPT = `---
description: Answers a customer's question.
variables:
  - { name: company, default: Acme, description: The company that the assistant speaks for. }
  - { name: tier, default: free, validation: { enum: [free, gold] } }
allowed_tools: [lookup_order]
tests:
  - name: gold customers are offered a call
    vars: { company: Acme, tier: gold }
    prompt: { contains: Offer to call }
---
You answer questions for the customers of {{company}}.
Look an order up before you say anything about it.
{{#if (eq tier "gold")}}
Offer to call the customer back.
{{/if}}
{{> tone}}
`;

/** Editors fetch nothing: the schemas come with the installed package. */
const toolText = (schemas: string): string => `# yaml-language-server: $schema=${schemas}/tool.json
name: lookup_order
description: Finds an order by its number.
input_schema:
  type: object
  properties:
    order_id:
      type: string
      description: The number on the customer's receipt.
  required: [order_id]
`;

const packCall = (id: string): string => `import { loadPack } from "promptpack";
import { toOpenAI } from "promptpack/adapters";

/** @type {import("promptpack").Registry<import("./${id}.pack.js").Prompts>} */
const prompts = await loadPack(new URL("dist/${id}.pack.json", import.meta.url), { strict: true });
const prompt = prompts.loadWithVars("support", { company: "Acme", tier: "gold" });`;

const moduleCall = (folder: string): string => `import { toOpenAI } from "promptpack/adapters";
import { support } from "./${folder}/index.js";

const prompt = support({ company: "Acme", tier: "gold" });`;

/** JavaScript, so that every supported Node runs it as it is. An editor still checks its types. */
const scriptText = ({ id, module }: StarterConfig): string => `// @ts-check
${module ? moduleCall(module) : packCall(id)}

// This is the argument of openai.chat.completions.create. Other SDKs have adapters too.
const request = toOpenAI(prompt, { model: "gpt-4o", input: "Where is order 1042?" });
console.log(JSON.stringify(request, null, 2));
`;

/** The sources of a new project. `schemas` is the way from one of its folders to promptpack's schemas. */
export const starterFiles = (config: StarterConfig, schemas: string): Record<string, string> => ({
  [PROMPT_FILE]: PROMPT,
  "fragments/tone.md": "Be brief and friendly. If you do not know, say so.\n",
  [TOOL]: toolText(schemas),
  [SCRIPT]: scriptText(config),
});
