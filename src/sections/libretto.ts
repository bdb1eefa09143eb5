import type { Generation, OutputPolicySpec, PromptSpec, PromptState, Section } from "../format/index.js";
import { isRecord, own, type Values } from "../runtime/values.js";

/** The version of promptlibretto's format that we read and write. */
export const SCHEMA_VERSION = 22;

/** The sections that promptlibretto knows by name, in the order that it exports them. Any other name works too. */
export const SECTION_KEYS: readonly string[] = [
  "base_context",
  "personas",
  "sentiment",
  "static_injections",
  "runtime_injections",
  "output_prompt_directions",
  "examples",
  "prompt_endings",
];

/** A registry's own fields, which no section can be named after. */
export const RESERVED = ["version", "title", "description", "assembly_order", "routes", "generation", "output_policy"];
const SECTION_FIELDS: (keyof Section)[] = [
  "required",
  "items",
  "template_vars",
  "template_var_defaults",
  "scale_template",
  "selected",
  "section_random",
  "array_modes",
  "slider",
  "slider_random",
];

/** promptlibretto's defaults, which hold for its own files only. */
const GENERATION: Generation = { temperature: 0.8, max_tokens: 256, timeout_ms: 60_000 };
const POLICY: OutputPolicySpec = { collapse_whitespace: true };

/** A file's registry, which may be wrapped in `{"registry": …}`. */
export const unwrapped = (file: unknown): unknown => (isRecord(own(file, "registry")) ? own(file, "registry") : file);

const isSection = ([name, value]: [string, unknown]): boolean =>
  !RESERVED.includes(name) && own(value, "items") !== undefined;

export const isLibretto = (file: unknown): boolean =>
  isRecord(file) &&
  own(file, "spec") === undefined &&
  (unwrapped(file) !== file || own(file, "assembly_order") !== undefined);

/** Its exports write null for what is not set. */
const withoutNulls = (value: unknown): unknown =>
  isRecord(value) ? Object.fromEntries(Object.entries(value).filter(([, inner]) => inner != null)) : value;

const over = (defaults: object, value: unknown): unknown =>
  value == null || isRecord(value) ? { ...defaults, ...(withoutNulls(value) as Values) } : value;

function toRoute(route: unknown): unknown {
  if (!isRecord(route)) return route;
  const { assembly_order, generation, output_policy } = route;
  return withoutNulls({
    assembly_order,
    generation: withoutNulls(generation),
    output_policy: withoutNulls(output_policy),
  });
}

/** A registry as the fields of a prompt. Whether they have the right types is still to be checked. */
export function librettoFields(
  registry: Values,
): Record<keyof Pick<PromptSpec, "sections" | "assembly_order" | "routes" | "generation" | "output_policy">, unknown> {
  const sections = Object.entries(registry)
    .filter(isSection)
    .map(([name, section]) => {
      return [name, withoutNulls(Object.fromEntries(SECTION_FIELDS.map((field) => [field, own(section, field)])))];
    });
  const { assembly_order, routes } = registry;
  return {
    sections: Object.fromEntries(sections),
    assembly_order: assembly_order ?? [],
    routes: isRecord(routes)
      ? Object.fromEntries(Object.entries(routes).map(([name, route]) => [name, toRoute(route)]))
      : (routes ?? {}),
    generation: over(GENERATION, registry.generation),
    output_policy: over(POLICY, registry.output_policy),
  };
}

/** A section with a state's choices saved in it, so that they become its defaults. */
export function withSavedState<T extends object>(name: string, section: T, state: PromptState): T {
  const {
    template_vars: names = [],
    template_var_defaults,
    array_modes,
    section_random,
    slider_random,
  }: Partial<Section> = section;
  const [selected, slider, modes] = [
    own(state.selections, name),
    own(state.sliders, name),
    own(state.array_modes, name),
  ];
  const values = Object.fromEntries([
    ...(names ?? []).flatMap((variable) =>
      own(state.vars, variable) === undefined ? [] : [[variable, own(state.vars, variable)]],
    ),
    ...Object.entries(state.template_vars ?? {}).flatMap(([key, value]) =>
      key.startsWith(`${name}::`) && value !== "" ? [[key.slice(name.length + 2), value]] : [],
    ),
  ]);
  const saved = {
    selected,
    slider,
    section_random: own(state.section_random, name) ?? (selected != null && section_random ? false : undefined),
    slider_random: own(state.slider_random, name) ?? (slider != null && slider_random ? false : undefined),
    array_modes: modes && { ...array_modes, ...modes },
    template_var_defaults: Object.keys(values).length > 0 ? { ...template_var_defaults, ...values } : undefined,
  };
  return { ...section, ...(withoutNulls(saved) as Values) };
}

export const withState = (registry: Values, state: PromptState): Values =>
  Object.fromEntries(
    Object.entries(registry).map(([name, value]) => [
      name,
      isSection([name, value]) ? withSavedState(name, value as object, state) : value,
    ]),
  );
