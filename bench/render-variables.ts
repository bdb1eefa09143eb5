import type { PackVariable } from "../src/format/index.js";
import type { Subject } from "./measure.js";
import { prose } from "./project.js";
import { compareModule, compareRenderers } from "./renderers.js";

const variables: PackVariable[] = [
  { name: "company", type: "string", required: true, validation: { min_length: 1 } },
  { name: "customer", type: "string", required: true, validation: { max_length: 80 } },
  { name: "plan", type: "string", required: true, validation: { enum: ["free", "team", "enterprise"] } },
  { name: "order", type: "string", required: true, validation: { pattern: "^A-\\d+$" } },
  { name: "max_words", type: "number", required: true, validation: { minimum: 10, maximum: 500 } },
  { name: "language", type: "string", required: false, default: "English" },
  { name: "topic", type: "string", required: true },
  { name: "question", type: "string", required: true },
];

const inputs = ["free", "team", "enterprise", "team"].map((plan, index) => ({
  company: "Acme",
  customer: `customer ${index}`,
  plan,
  order: `A-${1000 + index}`,
  max_words: 100 + index,
  language: "French",
  topic: "delivery",
  question: `Where is parcel ${index}?`,
}));

const [a, b, c, d] = [0, 1, 2, 3].map((seed) => prose(10, seed));

const literal = (vars: (typeof inputs)[number]): string => `You work at ${vars.company}, and help ${vars.customer}.
${a}
They are on the ${vars.plan} plan, and ask about order ${vars.order}.
${b}
Use at most ${vars.max_words} words, and write your whole answer in ${vars.language}.
${c}
The topic of this conversation is ${vars.topic}.
${d}
Their question is: ${vars.question} Answer it now.`;

const template = `You work at {{company}}, and help {{customer}}.
${a}
They are on the {{plan}} plan, and ask about order {{order}}.
${b}
Use at most {{max_words}} words, and write your whole answer in {{language}}.
${c}
The topic of this conversation is {{topic}}.
${d}
Their question is: {{question}} Answer it now.`;

export const renderVariables: Subject = {
  name: "render-variables",
  work: "loadWithVars with 8 validated variables, result flattened",
  run: () => compareRenderers({ template, variables, inputs, literal }),
};

export const moduleVariables: Subject = {
  name: "module-render-variables",
  work: "a generated function with 8 validated variables, result flattened; the target is 1.2 times the literal",
  run: () => compareModule({ template, variables, inputs, literal }),
};
