import type { PromptConfig } from "../../format/index.js";
import { PromptPackError } from "../../runtime/error.js";
import { memoryFiles } from "../../support/files.js";
import { plural, quote } from "../../support/wording.js";
import { throwErrors } from "../diagnostics/diagnostic.js";
import { toManifest } from "../formats/manifest.js";
import { loadFile } from "../project/read-file.js";

/** Reads one prompt's manifest. `file` names it in diagnostics, and its extension says YAML, JSON or Markdown. */
export function parseConfig(data: string | Uint8Array, file = "prompt.yaml"): PromptConfig {
  const { entries, findings } = loadFile(memoryFiles(new Map([[file, data]])), file, { expected: "prompt" });
  throwErrors(findings);
  const prompts = entries.filter((entry) => entry.kind === "prompt");
  if (prompts[0] && prompts.length === 1) return toManifest(prompts[0]);
  const message = `${quote(file)} must hold one PromptConfig, but it holds ${plural(prompts.length, "prompt")}.`;
  throw new PromptPackError("compile-failed", message);
}

export const getTaskType = ({ spec, metadata }: PromptConfig): string | undefined => spec.task_type ?? metadata?.name;

export const getAllowedTools = ({ spec }: PromptConfig): string[] => [...(spec.allowed_tools ?? [])];
