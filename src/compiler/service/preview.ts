import type { Preview } from "../../client/api.js";
import { buildPrompt } from "../build.js";
import { withLevels } from "../check/levels.js";
import { checkTools } from "../check/tools.js";
import { toDiagnostics } from "../diagnostics/diagnostic.js";
import { type Finding, isError } from "../diagnostics/finding.js";
import { emitPack } from "../emit/pack.js";
import { type Entry, fileOf } from "../formats/entries.js";
import { toolKeysOf } from "../formats/inline-tools.js";
import { withOrigins } from "../origins.js";
import type { Sources } from "../project/sources.js";
import type { PackPlan } from "../project/workspace.js";
import { asPrompt } from "../publish/bundle.js";

export interface EntryPreview extends Preview {
  /** The task type of the pack's one prompt. */
  name?: string;
}

interface PreviewRequest {
  /** Absent if its file is too broken to hold it. */
  entry: Entry | undefined;
  /** The files whose faults count, beside those that the entry uses. */
  files: string[];
  sources: Sources;
  plan: PackPlan;
  env: string | undefined;
  createdAt: string;
}

/** Builds one entry alone, so that a fault elsewhere in the project does not hold it up. */
export function previewEntry({ entry, files, sources, plan, env, createdAt }: PreviewRequest): EntryPreview {
  const config = { ...plan.config, env: env || plan.config.env };
  const variants = entry?.kind === "prompt" ? (sources.variants.get(entry.name) ?? []) : [];
  const built = entry && entry.kind !== "tool" ? buildPrompt(asPrompt(entry), variants, sources, config) : undefined;
  const { linked, emitted } = built?.result ?? {};

  const tools =
    entry?.kind === "tool"
      ? [entry]
      : (linked ? toolKeysOf(linked.source) : []).flatMap((name) => sources.toolNamed(name) ?? []);
  const own = new Set([...files, ...[...variants, ...tools, ...(linked?.state.inlined ?? [])].map(fileOf)]);
  const found: Finding[] = [
    ...sources.findings.filter(({ place }) => own.has(place?.source.file ?? "")),
    ...(built?.findings ?? []),
  ];
  checkTools({ ...plan, sources, prompts: [], tools }, (finding) => found.push(finding));
  const findings = withLevels(found, config.rules, false);
  const diagnostics = toDiagnostics(findings);
  if (!linked || !emitted || findings.some(isError)) return { diagnostics };
  const { name } = linked.source;
  const pack = emitPack({
    config: { id: config.id, evals: config.evals },
    prompts: [[name, emitted]],
    tools,
    features: [],
    compiledWith: "promptpack studio",
    createdAt,
  });
  return { name, pack, marked: withOrigins(pack, linked), diagnostics };
}
