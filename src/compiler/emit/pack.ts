import { isEnforced } from "../../engine/validators/enforced.js";
import type { Config, Pack, PackExtension } from "../../format/index.js";
import { hashedContent } from "../../runtime/integrity.js";
import { compact, sortedRecord, unlessEmpty } from "../../runtime/objects.js";
import { plural } from "../../support/wording.js";
import type { ToolSource } from "../formats/entries.js";
import { keyOfTool } from "../formats/inline-tools.js";
import { readVersion } from "../project/version.js";
import type { Feature } from "./features.js";
import { hashOf } from "./hash.js";
import { packKeyOrder } from "./key-order.js";
import type { EmittedPrompt } from "./prompt.js";
import { emitEvals, emitTool } from "./settings.js";

export const PROMPT_PACK_SCHEMA_URL = "https://promptpack.org/schema/latest/promptpack.schema.json";

export interface PackParts {
  config: Config & { id: string };
  prompts: [taskType: string, EmittedPrompt][];
  tools: ToolSource[];
  features: Feature[];
  compiledWith: string;
  createdAt: string;
}

export function emitPack({ config, prompts, tools, features, compiledWith, createdAt }: PackParts): Pack {
  const { version, label } = readVersion(config.version);
  const { evals, extras } = emitEvals(config.evals);
  const format = prompts.reduce((highest, [, emitted]) => Math.max(highest, emitted.format), 1);
  // An engine of format 1 enforces only a validator that says `fail_on_violation: true`.
  const isRaised = format === 1 && prompts.some(([, { prompt }]) => prompt.validators?.some(isEnforced));
  const extension: PackExtension = compact({
    format: isRaised ? 2 : format,
    only_for_validators: isRaised || undefined,
    integrity: "",
    label,
    evals: extras,
    prompts: sortedRecord(prompts.map(([taskType, emitted]) => [taskType, emitted.extension])),
  });
  const pack: Pack = compact({
    $schema: PROMPT_PACK_SCHEMA_URL,
    id: config.id,
    name: config.name ?? config.id,
    version,
    description: config.description ?? `Pack containing ${plural(prompts.length, "prompt")}`,
    template_engine: { version: "v1", syntax: "{{variable}}", features },
    prompts: sortedRecord(prompts.map(([taskType, { prompt }]) => [taskType, prompt])),
    tools: unlessEmpty(sortedRecord(tools.map((tool) => [keyOfTool(tool), emitTool(tool.name, tool.spec)]))),
    evals,
    workflow: config.workflow,
    agents: config.agents,
    skills: unlessEmpty(config.skills),
    compositions: unlessEmpty(config.compositions),
    requires: config.requires,
    metadata: { ...config.metadata, "x-promptpack": extension },
    compilation: { compiled_with: compiledWith, created_at: createdAt, schema: "v1" },
  });
  const keyOrder = packKeyOrder(pack);
  if (keyOrder) extension.key_order = keyOrder;
  extension.integrity = hashOf(hashedContent(pack), new Map(prompts.map(([, one]) => [one.prompt, one.canonical])));
  return pack;
}

/** A pack's bytes: indented, so that a review shows what changed. */
export const marshalPack = (pack: Pack): string => `${JSON.stringify(pack, null, 2)}\n`;
