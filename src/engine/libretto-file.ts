import type { PromptExtension, PromptState } from "../format/index.js";
import { decode } from "../runtime/decode.js";
import { messageOf, PromptPackError } from "../runtime/error.js";
import { Registry } from "../runtime/registry.js";
import { isRecord, own, type Values } from "../runtime/values.js";
import { librettoFields, SCHEMA_VERSION, unwrapped, withState } from "../sections/libretto.js";
import { NOTHING } from "../template/pack/print.js";

/** A promptlibretto registry: parsed JSON, JSON text, or the path of its file. */
export type LibrettoSource = object | string | URL;

function parsed(source: LibrettoSource): unknown {
  if (typeof source !== "string" && !(source instanceof URL)) return structuredClone(source);
  const isText = typeof source === "string" && /^\s*[{[]/.test(source);
  try {
    return JSON.parse(isText ? source.trim() : decode(process.getBuiltinModule("node:fs").readFileSync(source)));
  } catch (cause) {
    const code = cause instanceof SyntaxError ? "pack-invalid" : "pack-unreadable";
    throw new PromptPackError(code, `${isText ? "The registry" : source} cannot be read: ${messageOf(cause)}`, {
      cause,
    });
  }
}

const isListOf = (value: unknown, test: (item: unknown) => boolean): boolean =>
  value === undefined || (Array.isArray(value) && value.every(test));
const isText = (value: unknown): boolean => typeof value === "string";

/** What the assembly relies on. `promptpack check` holds a file against the whole format. */
function faultOf(fields: ReturnType<typeof librettoFields>): string | undefined {
  if (!isRecord(fields.routes) || !Object.values(fields.routes).every(isRecord))
    return "routes must map names to objects";
  for (const holder of [fields, ...Object.values(fields.routes)]) {
    if (!isListOf(own(holder, "assembly_order"), isText)) return "an assembly_order must be a list of tokens";
    if (!["generation", "output_policy"].every((field) => isRecord(own(holder, field) ?? {})))
      return "generation and output_policy must be objects";
  }
  for (const [name, section] of Object.entries(fields.sections as Values)) {
    if (!isListOf(own(section, "items"), isRecord)) return `the items of "${name}" must be a list of objects`;
    if (!isListOf(own(section, "template_vars"), isText))
      return `the template_vars of "${name}" must be a list of names`;
  }
  return undefined;
}

/** The one prompt of the pack that a registry becomes. */
const LIBRETTO_PROMPT = "registry";

/** Each registry as it was read, with the fields that mean nothing to us, for `exportJson`. */
const originals = new WeakMap<Registry, Values>();

export function openLibretto(source: LibrettoSource): Registry {
  const original = unwrapped(parsed(source));
  const invalid = (reason: string): PromptPackError =>
    new PromptPackError("pack-invalid", `This is no promptlibretto registry: ${reason}.`);
  if (!isRecord(original)) throw invalid("it is not an object");
  if (original.prompts && original.template_engine) throw invalid("it is a pack, which loadPack opens");
  if (original.version === 2)
    throw invalid(`it has the development schema 2, and promptpack reads schema ${SCHEMA_VERSION}`);
  const fields = librettoFields(original);
  const fault = faultOf(fields);
  if (fault) throw invalid(fault);
  const registry = new Registry({
    prompts: { [LIBRETTO_PROMPT]: { version: "1.0.0", system_template: NOTHING } },
    metadata: { "x-promptpack": { format: 1, prompts: { [LIBRETTO_PROMPT]: fields } } },
  });
  originals.set(registry, original);
  return registry;
}

export interface ExportOptions {
  indent?: number;
  /** Choices to save in the file, where they become its defaults. */
  state?: PromptState;
}

/** A sectioned prompt in promptlibretto's format. One that came from such a file keeps all that the file had. */
export function librettoJson(
  registry: Registry,
  taskType: string,
  extension: PromptExtension | undefined,
  options: ExportOptions,
): string {
  const { sections, assembly_order, routes, generation, output_policy } = extension ?? {};
  if (!sections)
    throw new PromptPackError("request-invalid", `Prompt "${taskType}" has no sections to export.`, {
      prompt: taskType,
    });
  const { name: title = taskType, description } = own(registry.pack.prompts, taskType) ?? {};
  const file = originals.get(registry) ?? {
    version: SCHEMA_VERSION,
    title,
    description,
    assembly_order,
    ...sections,
    routes,
    generation,
    output_policy,
  };
  return JSON.stringify({ registry: withState(file, options.state ?? {}) }, null, options.indent ?? 2);
}
