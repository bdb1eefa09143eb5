import { promptdbSpec } from "../../../format/generated/validate-sources.js";
import type {
  MessageSpec,
  PackMessage,
  Placeholder,
  PromptdbMessage,
  PromptdbSpec,
  PromptSpec,
  Role,
} from "../../../format/index.js";
import { compact, unlessEmpty } from "../../../runtime/objects.js";
import { isRecord, own, print, type Values } from "../../../runtime/values.js";
import { conform, yamlBoolean } from "../../data/shape.js";
import type { DataDocument } from "../../data/yaml.js";
import { fieldInvalid, fieldMissing } from "../../diagnostics/catalogue/manifests.js";
import type { Report } from "../../diagnostics/finding.js";
import { Place } from "../../diagnostics/place.js";
import { type PromptSource, stemOf } from "../entries.js";
import type { DataFormat } from "../format.js";
import { renderExamples } from "./few-shot.js";

export const PROMPTDB_KINDS = ["string", "chat"];

type Message = MessageSpec & Pick<PackMessage, "source_role" | "at">;

const ROLES: Record<PromptdbMessage["role"], Role> = {
  system: "system",
  human: "user",
  generic: "user",
  ai: "assistant",
};

function toMessage({ role, name, additional_kwargs }: PromptdbMessage, content: string): Message {
  const source_role = role === "system" ? undefined : role;
  return compact({ role: ROLES[role], content, name, metadata: unlessEmpty(additional_kwargs), source_role });
}

/** promptdb reads YAML 1.1, where a bare `yes` or `off` is a boolean. */
function withBareBooleans(value: unknown, place: Place): unknown {
  if (Array.isArray(value)) return value.map((item, index) => withBareBooleans(item, place.at(index)));
  if (isRecord(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withBareBooleans(item, place.at(key))]));
  const flag = yamlBoolean(value);
  return flag !== undefined && /\w/.test(place.source.text.charAt(place.source.locate(place).start)) ? flag : value;
}

function checkKind({ kind, template, messages = [], few_shot }: PromptdbSpec, place: Place, report: Report): void {
  const stray = kind === "string" ? messages.length > 0 && "messages" : template !== undefined && "template";
  if (stray) {
    const advice = `Remove it, or set kind: ${kind === "string" ? "chat" : "string"}.`;
    report(fieldInvalid(place.key(stray), { field: stray, problem: `has no place in a ${kind} prompt`, advice }));
  }
  if (few_shot && few_shot.string_template === undefined && !few_shot.chat_messages?.length) {
    report(
      fieldMissing(place.key("few_shot"), {
        name: kind === "string" ? "string_template" : "chat_messages",
        owner: "few_shot",
      }),
    );
  }
}

/** A template's text in the spec that we build, and where the file has it. */
interface Converted {
  fields: Pick<PromptSpec, "system_template" | "messages">;
  origin(place: Place): Place;
}

function convertString(spec: PromptdbSpec, root: Place, report: Report): Converted {
  const { string_template: template, example_separator: separator = "\n\n" } = spec.few_shot ?? {};
  const examples =
    template === undefined
      ? []
      : renderExamples(spec, template, root.at("few_shot", "string_template"), separator, report);
  const lead = examples.join("");
  const shifted = (offset: number): number => Math.max(0, offset - lead.length);
  return {
    fields: { system_template: spec.template && lead + spec.template },
    origin: ({ part }) =>
      typeof part === "object"
        ? root.at("template").within({ start: shifted(part.start), end: shifted(part.end) })
        : root.at("template"),
  };
}

function convertChat(spec: PromptdbSpec, root: Place, report: Report): Converted {
  const { examples = [], chat_messages: turns = [], insert_at = 0 } = spec.few_shot ?? {};
  const own = (spec.messages ?? []).map((entry): Message | Placeholder =>
    "variable_name" in entry
      ? { placeholder: entry.variable_name, optional: entry.optional }
      : toMessage(entry, entry.template),
  );
  const texts = turns.map(({ template }, index) =>
    renderExamples(spec, template, root.at("few_shot", "chat_messages", index, "template"), undefined, report),
  );
  const shots = examples.flatMap((_example, index) =>
    turns.map((turn, step) => toMessage(turn, texts[step]?.[index] ?? "")),
  );
  const at = Math.max(0, insert_at);
  // The place counts a placeholder's messages, so after one it is known only to a render.
  const isFixed = !own.slice(0, at).some((entry) => "placeholder" in entry);
  const messages = isFixed
    ? own.toSpliced(at, 0, ...shots)
    : [...own, ...shots.map((shot, index) => ({ ...shot, at: at + index }))];
  return {
    fields: { messages: own.length > 0 ? messages : [] },
    origin({ path: [, position, field], part }) {
      const index = own.indexOf(messages[Number(position)] as Message);
      if (index < 0) return root.at(position === undefined ? "messages" : "few_shot");
      return new Place(root.source, [...root.path, "messages", index, ...(field ? ["template"] : [])], part);
    },
  };
}

function read(document: DataDocument, report: Report): PromptSource[] {
  const conformed = conform<PromptdbSpec>(promptdbSpec, document, report);
  if (!conformed) return [];
  const { value: source, place: root, isDamaged } = conformed;
  checkKind(source, root, report);
  if (source.few_shot)
    source.few_shot.examples = withBareBooleans(source.few_shot.examples, root.at("few_shot", "examples")) as Values[];
  source.messages?.forEach((entry, index) => {
    if ("role" in entry)
      entry.additional_kwargs = withBareBooleans(
        entry.additional_kwargs,
        root.at("messages", index, "additional_kwargs"),
      ) as Values;
  });

  const { fields, origin } = (source.kind === "string" ? convertString : convertChat)(source, root, report);
  const { title, description, user_version: version, ...metadata } = source.metadata ?? {};
  const { file, text } = root.source;
  return [
    {
      kind: "prompt",
      name: stemOf(file),
      namePlace: root,
      metadata: compact({ name: title || undefined }),
      spec: compact({
        ...fields,
        template_format: source.template_format ?? "f-string",
        description,
        version,
        metadata,
      }),
      place: new Place({ file, text, locate: (place) => root.source.locate(origin(place)) }),
      untyped: {
        defaults: withBareBooleans(source.partial_variables ?? {}, root.at("partial_variables")) as Values,
        // There, Mustache prints nothing for a missing value.
        optional: source.template_format === "mustache" ? "all" : (source.optional_variables ?? []),
      },
      isDamaged,
    },
  ];
}

/** A promptdb spec, as the prompt that it means. It is named after its file. */
export const promptdbFormat: DataFormat = {
  name: "promptdb",
  takes: "data",
  matches: ({ value }) => PROMPTDB_KINDS.includes(print(own(value, "kind"))),
  read,
};
