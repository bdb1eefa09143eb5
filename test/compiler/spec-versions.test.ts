import { describe, expect, test } from "vitest";
import { toAnthropic } from "../../src/adapters/anthropic.js";
import { diffPacks, MemoryRepository, PackCompiler, validate } from "../../src/compiler/index.js";
import { Engine, MockProvider } from "../../src/engine/index.js";
import { codesOf, open, packOf } from "../support/project.js";

const notes = { "acme.example/tier": 2 };
const GOVERNANCE = {
  vocabularies: { acme: "https://acme.example/terms#" },
  autonomy_level: "acts_with_approval",
  operator_role: "acme:Owner",
  approved_environments: ["staging", "production"],
  requires_ai_disclosure: false,
  independent_of: { axes: ["model"], enforcement: "strict" },
  obligations: [
    {
      id: "clean",
      obligation: "eu-aiact:Article50",
      controls: [
        { field: "requires_ai_disclosure" },
        { validator: "words" },
        { eval: "tone" },
        { external: "A label" },
      ],
    },
  ],
  reviews: [
    { id: "yearly", type: "pp:BiasTesting", cadence: "P1Y", owner: "risk", satisfies: ["clean"], eval: "tone" },
  ],
};
const CONFIG = {
  metadata: { governance: GOVERNANCE },
  requires: { providers: ["drafter", { key: "sorter", role: "inference", capabilities: { "x-labels": 9 } }] },
  evals: [{ id: "tone", type: "llm_judge", trigger: "on_workflow_step", extensions: notes }],
  workflow: {
    version: 2,
    entry: "work",
    states: {
      work: { prompt_task: "p", control: "agent", on_event: { Again: "work", Done: "end" }, extensions: notes },
      end: { prompt_task: "p", terminal: true },
    },
  },
  agents: {
    entry: "p",
    members: { p: { state: "work", governance: { operator_role: "acme:Helper" }, extensions: notes } },
  },
  compositions: {
    sort: {
      version: 1,
      extensions: notes,
      steps: [
        { id: "a", kind: "prompt", prompt_task: "p", provider: "sorter", output_schema: "label.json" },
        { id: "b", kind: "acme.judge", rounds: 2 },
      ],
    },
  },
};
const WORDS = { type: "banned_words", params: { words: ["refund"] } };
const SPEC = {
  system_template: "Help.",
  provider: "drafter",
  extensions: notes,
  allowed_tools: ["pay"],
  validators: [{ id: "words", ...WORDS, extensions: notes }],
};
const ANNOTATIONS = { action_scope: { effect: "external", data_classes: ["pp:FinancialAccount"] }, extensions: notes };
const TOOLS = { pay: { description: "Pays.", ...ANNOTATIONS } };
const PACK = packOf(SPEC, { ...CONFIG, tools: TOOLS, strict: true });

/** The pack as another compiler would write it, with no hash, after a change. */
function foreign(change = (_pack) => {}) {
  const pack = structuredClone(PACK);
  delete pack.metadata["x-promptpack"];
  change(pack);
  return pack;
}
const found = (pack) => validate(pack).map(({ severity, code }) => `${severity} ${code}`);

describe("authoring", () => {
  test("every field reaches the pack, which is valid", () => {
    expect(PACK).toMatchObject({ ...CONFIG, tools: { pay: ANNOTATIONS } });
    expect(PACK.prompts.p).toMatchObject({ provider: "drafter", extensions: notes, validators: SPEC.validators });
    expect(validate(PACK)).toEqual([]);
  });

  test("a model sees none of a tool's annotations", () => {
    const { tools } = toAnthropic(open(PACK).loadWithVars("p", {}), { model: "m", input: "Hi", maxTokens: 9 });
    expect(Object.keys(tools[0])).toEqual(["name", "description", "input_schema"]);
  });

  test("a prompt that is built alone declares its own provider", () => {
    const prompts = [{ kind: "PromptConfig", spec: { task_type: "p", system_template: "x", provider: "drafter" } }];
    const pack = new PackCompiler(new MemoryRepository({ prompts })).compile("p");
    expect([pack.requires, validate(pack)]).toEqual([{ providers: ["drafter"] }, []]);
    expect(codesOf(() => packOf({ system_template: "x", provider: "openai" }))).toEqual(["provider-unknown"]);
  });

  test.each(["a team", { owner: "a team" }, { reviews: 3 }])(
    "metadata.governance of %j fails only a strict build",
    (governance) => {
      expect(packOf("x", { metadata: { governance } }).metadata.governance).toEqual(governance);
      expect(codesOf(() => packOf("x", { metadata: { governance }, strict: true }))).toEqual(["governance-invalid"]);
    },
  );

  test.each([
    [{}, "field-missing"],
    [{ terminal: true, persistence: "persistant" }, "field-invalid"],
  ])("our own state %j is held to version 1.5", (state, code) => {
    const workflow = { version: 1, entry: "a", states: { a: { prompt_task: "p", ...state } } };
    expect(codesOf(() => packOf("x", { workflow }))).toEqual([code]);
  });
});

describe("validate", () => {
  test.each([
    ["a validator with a message and no enabled", (p) => p.prompts.p.validators.push({ ...WORDS, message: "No." })],
    [
      "a variable's own type and binding",
      (p) => (p.prompts.p.variables = [{ name: "n", type: "integer", required: true, binding: { kind: "env" } }]),
    ],
    [
      "an eval's own trigger and threshold",
      (p) => Object.assign(p.evals[0], { trigger: "nightly", threshold: { operator: "gte", value: 1 }, groups: ["a"] }),
    ],
    [
      "any media format",
      (p) => (p.prompts.p.media = { enabled: true, image: { allowed_formats: ["heic"], default_detail: "original" } }),
    ],
    ["a state without events", (p) => (p.workflow.states.end = { prompt_task: "p", persistence: "session" })],
    ["the undeclared default provider", (p) => (p.prompts.p.provider = "default")],
    [
      "an address or prose as a term",
      (p) => (p.metadata.governance.capabilities = ["https://a.example/b", "urn:a:b", "Note: none"]),
    ],
  ])("accepts %s", (_name, change) => expect(found(foreign(change))).toEqual([]));

  const governance = (p) => p.metadata.governance;
  test.each([
    ["error provider-unknown", (p) => (p.compositions.sort.steps[0].provider = "other")],
    ["error id-duplicate", (p) => p.requires.providers.push({ key: "drafter", role: "llm" })],
    ["warning provider-optional", (p) => (p.requires.providers[1].required = false)],
    ["warning provider-unfit", (p) => delete p.compositions.sort.steps[0].output_schema],
    ["warning control-endless", (p) => delete p.workflow.states.work.on_event.Done],
    ["error field-invalid", (p) => (p.compositions.sort.steps[1].kind = "judge")],
    ["error field-invalid", (p) => (governance(p).reviews[0].cadence = "P")],
    ["error field-invalid", (p) => (governance(p).obligations[0].controls[0].eval = "tone")],
    ["error reference-unknown", (p) => delete governance(p).requires_ai_disclosure],
    ["error reference-unknown", (p) => delete p.prompts.p.validators[0].id],
    ["error reference-unknown", (p) => (governance(p).reviews[0].satisfies = ["other"])],
    ["error reference-unknown", (p) => (p.agents.members.p.governance.obligations = [])],
    ["error id-duplicate", (p) => p.prompts.p.validators.push({ id: "words", ...WORDS })],
    ["warning term-undeclared", (p) => p.tools.pay.action_scope.data_classes.push("other:Secret")],
    ["warning validator-observing", (p) => (p.prompts.p.validators[0].fail_on_violation = false)],
    ["warning field-later", (p) => (p.deployment = {})],
    ["warning field-later", (p) => (p.prompts.p.provider_fallbacks = [])],
    ["error field-unknown", (p) => (p.prompts.p.parameters = { temprature: 1 })],
  ])("gives %s (%#)", (expected, change) => expect(found(foreign(change))).toEqual([expected]));

  test("a later field hides no other fault", () => {
    const pack = foreign((p) => Object.assign(p, { deployment: {}, requires: { providers: ["sorter"] } }));
    expect(found(pack).sort()).toEqual(["error provider-unknown", "warning field-later"]);
  });
});

describe("enforcement", () => {
  test.each([
    [{}, false],
    [{ fail_on_violation: true }, false],
    [{ fail_on_violation: false }, true],
    [{ enabled: false }, true],
  ])("with %j, accepted is %s", async (fields, accepted) => {
    const pack = foreign((p) => (p.prompts.p.validators = [{ ...WORDS, message: "No.", ...fields }]));
    const provider = new MockProvider({ responder: () => "Here is a refund." });
    const result = await new Engine(open(pack), { provider }).run({}, { input: "Hi" });
    expect([result.accepted, result.reason?.startsWith("banned_words: No.")]).toEqual([
      accepted,
      accepted ? undefined : true,
    ]);
  });

  test.each([
    [{}, undefined, 2],
    [{ fail_on_violation: true }, undefined, 2],
    [{ fail_on_violation: false }, false, 1],
    [{ enabled: false }, undefined, 1],
  ])("%j is written as %s, in format %i", (fields, written, format) => {
    const { prompts, metadata } = packOf({ system_template: "x", validators: [{ ...WORDS, ...fields }] });
    expect([prompts.p.validators[0].fail_on_violation, metadata["x-promptpack"].format]).toEqual([written, format]);
  });
});

test.each([
  ["none", (p) => (p.prompts.p.validators[0].fail_on_violation = true)],
  ["none", (p) => delete p.prompts.p.validators[0].enabled],
  ["none", (p) => (p.workflow.states.end.control = "user")],
  ["none", (p) => (p.requires.providers[0] = { key: "drafter", role: "llm", required: true })],
  ["major", (p) => (p.prompts.p.validators[0].fail_on_violation = false)],
  ["major", (p) => p.requires.providers.push("judge")],
  ["major", (p) => (p.requires.providers[1].role = "llm")],
  ["major", (p) => p.metadata.governance.approved_environments.pop()],
  ["minor", (p) => p.metadata.governance.approved_environments.push("test")],
  ["minor", (p) => p.requires.providers.push({ key: "judge", role: "llm", required: false })],
  ["patch", (p) => p.requires.providers.push("default")],
  ["patch", (p) => delete p.prompts.p.provider],
  ["patch", (p) => (p.tools.pay.action_scope.effect = "read")],
  ["patch", (p) => (p.agents.members.p.governance.autonomy_level = "suggests")],
])("diff grades a change as %s (%#)", (bump, change) => {
  const diff = diffPacks(foreign(), foreign(change));
  expect([diff.bump, diff.changes.length]).toEqual([bump, bump === "none" ? 0 : 1]);
});
