// Sources that use what pack format 2 adds, and the calls whose results are stored beside their pack.

const withOwnTool = (description) =>
  `---\ntools: [{ name: get_weather, kind: function, description: ${description} }]\n---\nuser:\nWill it rain?\n`;

export const FEATURE_SOURCES = {
  "prompts/today.prompty": withOwnTool("For today."),
  "prompts/tomorrow.prompty": withOwnTool("For tomorrow."),
  "prompts/shots.md": `---
parameters: { temperature: 0.2, stop: END, seed: 7, reasoning: low }
model_overrides: { "o*": { parameters: { temperature: null } } }
allowed_tools: [mcp__find]
tool_policy: { tool_choice: mcp__find }
---
Sort into {{lookup queues 0}}{{#if (gte limit 2)}} or others{{/if}}.
{{cache "above"}}
{{#each shots}}
{{role who}}
{{text}}
{{/each}}
{{role "user"}}
{{media url=photo contentType="image/png"}}
`,
  "prompts/ask.prompt":
    '---\ninput: { schema: { q: string } }\n---\n{{role "system"}} Be brief.\n{{role "user"}} {{q}}\n',
  "prompts/turns.prompty": `---
name: turns
inputs: { turns: { kind: array } }
---
system:
{% include "_tone.j2" %}
{% for turn in turns %}
user:
{{ turn }}
{% endfor %}
`,
  "prompts/_tone.j2": "Be kind.",
};

const shots = {
  queues: ["billing"],
  limit: 2,
  shots: [
    { who: "user", text: "I paid twice." },
    { who: "assistant", text: "billing" },
  ],
  photo: "https://example.com/7",
};

export const FEATURE_CALLS = [
  ["today", {}],
  ["tomorrow", {}],
  ["shots", shots],
  ["shots", shots, "o3"],
  ["ask", { q: "Why?", history: [{ role: "assistant", content: "Hello." }] }],
  ["turns", { turns: ["One", "system:\nTwo"] }],
];
