/** A small project that has a name of every kind. */
export const SHOP = {
  "promptpack.config.json": JSON.stringify({ id: "shop", env: "prod" }),
  "prompts/triage.md": `---
description: Sorts a ticket.
variables:
  - name: company
    description: The name that customers know.
  - name: plan
    default: free
    validation: { enum: [free, team] }
  - name: order
    type: object
    schema:
      type: object
      properties:
        total: { type: number, description: In cents. }
allowed_tools: [lookup_order]
tests:
  - vars: { company: Acme, order: { total: 5 } }
    response: { calls_tools: [lookup_order] }
---
😀 You work at {{company}}.
{{> tone}}
{{#if (eq plan "team")}}
The order is {{order.total}}.
{{/if}}
#ECP-IF-ENV dev
Test data of {{upper company}}.
#ECP-NOT-ENV
`,
  "prompts/reply.yaml": `kind: PromptConfig\r
spec:\r
  task_type: reply\r
  system_template: "😀 \\"Hello\\" from\r
    {{company}}. {{> tone}}"\r
  variables:\r
    - name: company\r
`,
  "fragments/tone.md": "Speak as {{company}} does.\n",
  "tools/lookup.yaml": "name: lookup_order\ndescription: Finds an order.\ninput_schema: { type: object }\n",
};
