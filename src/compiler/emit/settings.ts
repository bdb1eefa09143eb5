import type {
  EvalDefinition,
  MediaConfig,
  PackEval,
  PackMedia,
  PackTool,
  PackValidator,
  PromptExtension,
  PromptSpec,
  ToolSpec,
} from "../../format/index.js";
import { compact, unlessEmpty } from "../../runtime/objects.js";
import { isRecord, type Values } from "../../runtime/values.js";

/** `enabled` is always written, and the message goes into `params`, because PromptPack 1.5 has it so. */
export function emitValidators(validators: PromptSpec["validators"]): PackValidator[] | undefined {
  return unlessEmpty(validators)?.map(({ id, type, enabled = true, fail_on_violation, params, message, extensions }) =>
    compact({
      id,
      type,
      enabled,
      fail_on_violation: fail_on_violation === false ? false : undefined,
      params: message === undefined ? params : { ...params, message },
      extensions,
    }),
  );
}

/** The evals as the public format has them, and by id the fields that it lacks. */
export function emitEvals(definitions: EvalDefinition[] = []): {
  evals?: PackEval[];
  extras?: PromptExtension["evals"];
} {
  const extras: [string, Values][] = [];
  const evals = definitions.map(({ threshold, message, when, groups, ...rest }) => {
    const extra = unlessEmpty(compact({ threshold, message, when, groups }));
    if (extra) extras.push([rest.id, extra]);
    return rest;
  });
  return { evals: unlessEmpty(evals), extras: unlessEmpty(Object.fromEntries(extras)) };
}

const FORMATS_NOT_IN_PACKS: Record<string, string> = { audio: "webm", video: "ogg" };

/** The media settings as the public format has them, and in full each list of formats that it cannot hold. */
export function emitMedia(config: MediaConfig | undefined): { media?: PackMedia; formats?: Record<string, string[]> } {
  const formats: Record<string, string[]> = {};
  const entries = Object.entries(config ?? {}).map(([kind, settings]) => {
    if (!isRecord(settings)) return [kind, settings];
    // A limit of 0 means that there is none.
    const limits: Values = Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== 0));
    const allowed = (limits.allowed_formats ?? []) as string[];
    if (allowed.some((format) => format === FORMATS_NOT_IN_PACKS[kind])) {
      formats[kind] = allowed;
      limits.allowed_formats = allowed.filter((format) => format !== FORMATS_NOT_IN_PACKS[kind]);
    }
    return [kind, limits];
  });
  return { media: config && Object.fromEntries(entries), formats: unlessEmpty(formats) };
}

/** How a tool runs is no part of a pack: that can hold secrets. */
export function emitTool(
  name: string,
  { description, input_schema: schema, action_scope, extensions }: ToolSpec,
): PackTool {
  return {
    name,
    description,
    parameters: { type: "object", ...schema, properties: { ...(schema?.properties ?? {}) } },
    ...compact({ action_scope, extensions }),
  };
}
