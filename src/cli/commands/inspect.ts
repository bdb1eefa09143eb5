import { ENCODING, type PromptTokens, promptTokens, requiredProviders } from "../../compiler/service.js";
import { rolesWritten } from "../../dialects/chat/outline.js";
import type { Governance, Pack, PackEntry, PackPrompt, TestedModel } from "../../format/index.js";
import { extensionOf } from "../../runtime/pack.js";
import { print as asText, own } from "../../runtime/values.js";
import { type Variable, variablesOf } from "../../runtime/variables.js";
import { printable } from "../../support/wording.js";
import { EXIT, type ExitCode } from "../command.js";
import type { JsonFlag } from "../flags.js";
import { paint, print, printJson } from "../output.js";
import { readTypedPack } from "../typed-pack.js";

/** A Prompty body that stays in its dialect is one entry, whose role lines start the messages. */
function rolesOf(entry: PackEntry): string[] {
  if ("placeholder" in entry) return [`{{${entry.placeholder}}}`];
  const { role, content } = entry;
  if (typeof content !== "object" || Array.isArray(content) || !content.chat) return [role];
  return rolesWritten([content.source, ...Object.values(content.files ?? {})], content.chat);
}

function describePrompt(pack: Pack, taskType: string, prompt: PackPrompt) {
  const extension = own(extensionOf(pack)?.prompts, taskType);
  return {
    taskType,
    name: prompt.name,
    version: prompt.version,
    description: prompt.description,
    hash: extension?.hash,
    variables: variablesOf(prompt, extension).filter(({ fixed }) => !fixed),
    messages: (extension?.messages ?? []).flatMap(rolesOf),
    fragments: extension?.fragments ?? [],
    tools: prompt.tools ?? [],
    parameters: { ...prompt.parameters, ...extension?.parameters },
    overrides: Object.keys(prompt.model_overrides ?? {}),
    tokens: promptTokens(pack, taskType),
    overrideTokens: Object.fromEntries(
      Object.keys(prompt.model_overrides ?? {}).map((key) => [key, promptTokens(pack, taskType, key)]),
    ),
    validators: prompt.validators ?? [],
    media: (prompt.media?.enabled && prompt.media.supported_types) || [],
    evals: (prompt.evals ?? []).map(({ id }) => id),
    testedModels: prompt.tested_models ?? [],
    provider: prompt.provider,
    extensions: prompt.extensions,
  };
}

function describePack(pack: Pack) {
  const { id, name, version, description, compilation, workflow, agents } = pack;
  const { "x-promptpack": extension, ...metadata } = pack.metadata ?? {};
  return {
    id,
    name,
    version,
    description,
    integrity: extension?.integrity,
    tokenizer: ENCODING,
    templateEngine: pack.template_engine,
    prompts: Object.entries(pack.prompts).map(([taskType, prompt]) => describePrompt(pack, taskType, prompt)),
    tools: Object.keys(pack.tools ?? {}),
    fragments: Object.keys(pack.fragments ?? {}),
    evals: (pack.evals ?? []).map((definition) => definition.id),
    skills: (pack.skills ?? []).map((skill) =>
      typeof skill === "string" ? skill : "path" in skill ? skill.path : skill.name,
    ),
    compositions: Object.keys(pack.compositions ?? {}),
    providers: requiredProviders(pack.requires),
    actionScopes: Object.fromEntries(
      Object.entries(pack.tools ?? {}).flatMap(([name, { action_scope }]) =>
        action_scope ? [[name, action_scope]] : [],
      ),
    ),
    workflow,
    agents,
    metadata,
    compilation,
  };
}

/** A list prints one item to a line, and a row with nothing to say is left out. */
type Row = [label: string, value: string | string[] | undefined];

function section(heading: string, rows: Row[]): string {
  const width = Math.max(12, ...rows.map(([label]) => label.length + 2));
  const lines = rows.flatMap(([label, value]) =>
    [value || []]
      .flat()
      .map((text, index) => `  ${(index === 0 ? label : "").padEnd(width)}${text.trim().replace(/\s*\n\s*/g, " ")}`),
  );
  return `${[paint("strong", printable(heading)), ...lines.map(printable)].join("\n")}\n`;
}

const joined = (items: (string | undefined | false)[] = []): string => items.filter(Boolean).join(", ");

const variableText = ({ name, type, required, default: fallback }: Variable): string =>
  `${name}: ${joined([type, required ? "required" : fallback === undefined ? "optional" : `default ${JSON.stringify(fallback)}`])}`;

const testText = ({ provider, model, date, success_rate: rate, avg_tokens: tokens }: TestedModel): string =>
  joined([
    `${provider}/${model}`,
    date,
    rate !== undefined && `${(rate * 100).toFixed(1)}% success`,
    tokens !== undefined && `${tokens} tokens`,
  ]);

const tokenText = ({ fixed, prefix }: PromptTokens): string => `${fixed} fixed, ${prefix} before the first variable`;

const promptSection = (prompt: ReturnType<typeof describePrompt>): string =>
  section(`Prompt ${prompt.taskType}`, [
    ["name", prompt.name],
    ["version", prompt.version],
    ["about", prompt.description],
    ["variables", prompt.variables.map(variableText)],
    ["messages", joined(prompt.messages)],
    ["fragments", joined(prompt.fragments)],
    ["tools", joined(prompt.tools)],
    ["parameters", joined(Object.entries(prompt.parameters).map(([name, value]) => `${name} ${asText(value)}`))],
    ["provider", prompt.provider],
    ["overrides", joined(prompt.overrides)],
    [
      "tokens",
      [
        tokenText(prompt.tokens),
        ...Object.entries(prompt.overrideTokens).map(([key, tokens]) => `${key}: ${tokenText(tokens)}`),
      ],
    ],
    ["validators", joined(prompt.validators.map(({ type, enabled }) => (enabled !== false ? type : `${type} (off)`)))],
    ["media", joined(prompt.media)],
    ["evals", joined(prompt.evals)],
    ["tested on", prompt.testedModels.map(testText)],
    ["extensions", joined(Object.keys(prompt.extensions ?? {}))],
    ["hash", prompt.hash],
  ]);

function governanceRows({
  obligations,
  reviews,
  independent_of,
  vocabularies,
  extensions,
  ...facts
}: Governance): Row[] {
  return [
    ...Object.entries(facts).map(([name, value]): Row => [name.replaceAll("_", " "), [value].flat().map(String)]),
    ["independent of", joined(independent_of?.axes)],
    ["obligations", obligations?.map(({ id, obligation }) => `${id}: ${obligation}`)],
    ["reviews", reviews?.map(({ id, type, cadence, owner }) => `${id}: ${type}, every ${cadence}, by ${owner}`)],
    ["vocabularies", joined(Object.keys(vocabularies ?? {}))],
    ["extensions", joined(Object.keys(extensions ?? {}))],
  ];
}

function packText(pack: ReturnType<typeof describePack>): string {
  const { workflow, agents, metadata, compilation } = pack;
  const overview = section(`Pack ${pack.id}`, [
    ["name", pack.name],
    ["version", pack.version],
    ["about", pack.description],
    ["features", joined(pack.templateEngine?.features)],
    ...(["tools", "fragments", "evals", "skills", "compositions"] as const).map((key): Row => [key, joined(pack[key])]),
    [
      "providers",
      pack.providers.map(({ key, role, required }) => `${key}: ${joined([role, !required && "optional"])}`),
    ],
    ["domain", metadata.domain],
    ["language", metadata.language],
    ["tags", joined(metadata.tags)],
    ["tokenizer", `${pack.tokenizer}; an estimate for models other than OpenAI's`],
    ["compiled", joined([compilation?.compiled_with, compilation?.created_at])],
    ["integrity", pack.integrity],
  ]);
  const states = Object.entries(workflow?.states ?? {}).map(([name, state]): Row => {
    const events = Object.entries(state.on_event ?? {}).map(([event, target]) => `on ${event} -> ${target}`);
    return [
      name,
      [
        `runs ${state.prompt_task ?? state.composition}`,
        ...(state.control === "agent" ? ["keeps the turn"] : []),
        ...events,
      ],
    ];
  });
  const members = Object.entries(agents?.members ?? {}).map(([name, agent]): Row => [name, agent.description ?? "-"]);
  const scopes = Object.entries(pack.actionScopes).map(
    ([name, { effect, reversibility, data_classes = [] }]): Row => [
      name,
      joined([effect, reversibility, ...data_classes]),
    ],
  );
  const governed = Object.entries(agents?.members ?? {}).flatMap(([name, { governance }]) =>
    governance ? section(`Governance of ${name}`, governanceRows(governance)) : [],
  );
  return [
    overview,
    ...pack.prompts.map(promptSection),
    ...(workflow ? [section(`Workflow, from ${workflow.entry}`, states)] : []),
    ...(agents ? [section(`Agents, from ${agents.entry}`, members)] : []),
    ...(scopes.length > 0 ? [section("What tools affect", scopes)] : []),
    ...(metadata.governance ? [section("Governance", governanceRows(metadata.governance))] : []),
    ...governed,
  ].join("\n");
}

export async function run({ json }: JsonFlag, path: string): Promise<ExitCode> {
  const description = describePack(await readTypedPack(path));
  if (json) printJson(description);
  else print(packText(description));
  return EXIT.ok;
}
