import type { PackVariable } from "../src/format/index.js";
import type { Subject } from "./measure.js";
import { prose } from "./project.js";
import { compareModule, compareRenderers } from "./renderers.js";

const variables: PackVariable[] = [
  { name: "company", type: "string", required: true, validation: { min_length: 1 } },
  { name: "customer", type: "object", required: true },
  { name: "vip", type: "boolean", required: true },
  { name: "orders", type: "array", required: true, validation: { max_length: 50 } },
  { name: "topics", type: "array", required: true },
];

const inputs = [0, 1, 2, 3].map((index) => ({
  company: "Acme",
  customer: { name: `customer ${index}`, city: "Leeds" },
  vip: index % 2 === 0,
  orders: Array.from({ length: 8 }, (_, n) => ({ id: `A-${index}${n}`, total: 20 + n, late: n % 3 === 0 })),
  topics: ["delivery", "refunds", "billing", "accounts"],
}));

const [a, b] = [0, 1].map((seed) => prose(19, seed));

const template = `You work at {{company}}, and help {{customer.name}} from {{customer.city}}.
${a}
{{#if vip}}
Offer a call back.
{{else}}
Point to the help centre.
{{/if}}
{{#each orders}}
{{@index}}. Order {{id}}, total {{total}}{{#if late}} (late){{/if}}
{{/each}}
${b}
Stay on {{#each topics}}{{this}}{{#unless @last}}, {{/unless}}{{/each}}.`;

const literal = ({ company, customer, vip, orders, topics }: (typeof inputs)[number]): string =>
  `You work at ${company}, and help ${customer.name} from ${customer.city}.
${a}
${vip ? "Offer a call back." : "Point to the help centre."}
${orders.map(({ id, total, late }, index) => `${index}. Order ${id}, total ${total}${late ? " (late)" : ""}\n`).join("")}${b}
Stay on ${topics.join(", ")}.`;

export const renderBlocks: Subject = {
  name: "render-blocks",
  work: "loadWithVars with two loops, conditions and paths, result flattened",
  run: () => compareRenderers({ template, variables, inputs, literal }),
};

export const moduleBlocks: Subject = {
  name: "module-render-blocks",
  work: "a generated function with two loops, conditions and paths, result flattened; the target is 1.35 times the literal",
  run: () => compareModule({ template, variables, inputs, literal }),
};
