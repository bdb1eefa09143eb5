import type { HubApi, Version } from "../../../client/api.js";
import { authoredSpec, NO_ENVIRONMENT } from "../../../compiler/service.js";
import type { PackEntry, PackMessage, PromptdbMessage, PromptdbSpec } from "../../../format/index.js";
import { extensionOf } from "../../../runtime/pack.js";
import { own } from "../../../runtime/values.js";
import { type Variable, variablesOf } from "../../../runtime/variables.js";

/** What the compiler made of a version. */
export interface Outline {
  /** Its name in the pack. */
  prompt?: string;
  system: string;
  /** Absent if the prompt is one text. */
  entries?: PackEntry[];
  variables: Variable[];
}

const ROLES = { system: "system", user: "human", assistant: "ai", tool: "generic" } as const;

export const roleOf = ({ role, source_role }: Pick<PackMessage, "role" | "source_role">): PromptdbMessage["role"] =>
  source_role === "generic" ? source_role : ROLES[role];

export const refOf = ({ namespace, name, id }: Pick<Version, "namespace" | "name" | "id">): string =>
  `${namespace}/${name}:${id}`;

/** A pack of several prompts is described by the one that has its name, else by its first. Without `env`, it is what all environments share. */
export async function outlineOf(hub: HubApi, version: Version, given?: string): Promise<Outline> {
  // Naming an environment costs a build.
  const env = given ?? (version.environments.length > 0 ? NO_ENVIRONMENT : undefined);
  if (version.kind === "fragment")
    return { system: (await hub.content(refOf(version), { env })).compiled, variables: [] };
  const { pack } = await hub.pull(refOf(version), { env });
  const name = Object.hasOwn(pack.prompts, version.name) ? version.name : (Object.keys(pack.prompts)[0] ?? "");
  const prompt = own(pack.prompts, name);
  const extension = own(extensionOf(pack)?.prompts, name);
  return {
    prompt: name,
    system: prompt?.system_template ?? "",
    entries: extension?.messages,
    variables: prompt ? variablesOf(prompt, extension).filter(({ fixed }) => !fixed) : [],
  };
}

function textOf(content: NonNullable<PackMessage["content"]>): string {
  if (Array.isArray(content)) return content.flatMap(({ text }) => (text ? textOf(text) : [])).join("\n");
  return typeof content === "string" ? content : content.source;
}

/** promptdb's client refuses a field that it does not know, so the files that a template includes go into labels. */
const fileLabels = (entries: PackEntry[]): Record<string, string> =>
  Object.fromEntries(
    entries
      .flatMap((entry) => ("placeholder" in entry ? [] : [entry.content ?? []].flat()))
      .flatMap((part) => Object.entries(own(own(part, "text") ?? part, "files") ?? {}))
      .map(([name, text]) => [`file:${name}`, `${text}`]),
  );

/** For a prompt in another format. Of promptdb's languages, Mustache is the nearest to ours. */
function derivedSpec(
  { description, tags, label }: Version,
  { system, entries = [], variables }: Outline,
): PromptdbSpec {
  const messages = entries.map((entry) =>
    "placeholder" in entry
      ? { variable_name: entry.placeholder, optional: entry.optional }
      : {
          role: roleOf(entry),
          template: textOf(entry.content ?? system),
          name: entry.name,
          additional_kwargs: entry.metadata,
        },
  );
  const dialect = entries.map((entry) => own(own(entry, "content"), "dialect")).find(Boolean);
  const [first] = messages;
  const isOneText = !first || (messages.length === 1 && first.role === "system");
  const names = (isRequired: boolean): string[] =>
    variables.filter(({ required }) => Boolean(required) === isRequired).map(({ name }) => name);
  return {
    ...(isOneText ? { kind: "string", template: first?.template ?? system } : { kind: "chat", messages }),
    template_format: (dialect as PromptdbSpec["template_format"]) ?? "mustache",
    input_variables: names(true),
    optional_variables: names(false),
    partial_variables: Object.fromEntries(
      variables.flatMap(({ name, default: value }) => (value === undefined ? [] : [[name, value]])),
    ),
    metadata: { description, tags, user_version: label },
  };
}

const fullMessage = ({ role, template, name, additional_kwargs = {} }: PromptdbMessage): object => ({
  role,
  template,
  name: name ?? null,
  additional_kwargs,
});

export type FullSpec = Pick<PromptdbSpec, "kind"> & Record<string, unknown>;

/** A version's spec as promptdb gives it, with every default filled. */
export function specOf(version: Version, outline: Outline): FullSpec {
  const spec = authoredSpec(version) ?? derivedSpec(version, outline);
  const { messages = [], input_variables = [], few_shot: shots, metadata = {} } = spec;
  return {
    kind: spec.kind,
    template_format: spec.template_format ?? "f-string",
    template: spec.template ?? null,
    messages: messages.map((entry) =>
      "variable_name" in entry ? { ...entry, optional: entry.optional ?? false } : fullMessage(entry),
    ),
    input_variables,
    optional_variables: spec.optional_variables ?? [],
    partial_variables: spec.partial_variables ?? {},
    few_shot: shots
      ? {
          examples: shots.examples,
          string_template: shots.string_template ?? null,
          chat_messages: (shots.chat_messages ?? []).map(fullMessage),
          insert_at: shots.insert_at ?? 0,
          example_separator: shots.example_separator ?? "\n\n",
        }
      : null,
    metadata: {
      title: metadata.title ?? null,
      description: metadata.description ?? null,
      tags: metadata.tags ?? [],
      owners: metadata.owners ?? [],
      labels: { ...metadata.labels, ...fileLabels(outline.entries ?? []) },
      source_path: metadata.source_path ?? null,
      user_version: metadata.user_version ?? null,
    },
    declared_variables: [...new Set([...input_variables, ...outline.variables.map(({ name }) => name)])].sort(),
  };
}
