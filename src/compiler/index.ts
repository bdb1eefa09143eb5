export type {
  AudioConfig,
  Config,
  Fragment,
  FragmentRef,
  ImageConfig,
  MediaConfig,
  Pack,
  PromptConfig,
  PromptMetadata,
  PromptSpec,
  TestedModel,
  ToolSpec,
  VideoConfig,
} from "../format/index.js";
export { type CompileResult, compile } from "./compile.js";
export { CompileError, type Diagnostic } from "./diagnostics/diagnostic.js";
export { formatDiagnostics } from "./diagnostics/format.js";
export type { PackChange } from "./diff/change.js";
export { diffPacks, type PackDiff } from "./diff/index.js";
export { PROMPT_PACK_SCHEMA_URL } from "./emit/pack.js";
export { getDefaultPipelineConfig } from "./emit/pipeline.js";
export { getAllowedTools, getTaskType, parseConfig } from "./kit/config.js";
export { FileRepository } from "./kit/file-repository.js";
export { type FragmentRepository, FragmentResolver } from "./kit/fragment-resolver.js";
export { getAudioConfig, getImageConfig, getVideoConfig, supportsMediaType, validateMediaConfig } from "./kit/media.js";
export { MemoryRepository } from "./kit/memory-repository.js";
export { aggregateTestResults, type CostInfo, MetadataBuilder, type TestResultSummary } from "./kit/metadata.js";
export {
  convertToolToPackTool,
  getOptionalVariables,
  getPrompt,
  getRequiredVariables,
  getToolNames,
  listPrompts,
  summary,
} from "./kit/pack.js";
export { type Clock, type FileWriter, PackCompiler, type PackOptions } from "./kit/pack-compiler.js";
export { createRegistry, type RepositoryRegistry, type RepositoryRegistryOptions } from "./kit/registry.js";
export type { Repository } from "./kit/repository.js";
export { extractVariablesFromTemplate } from "./kit/template-variables.js";
export { validate } from "./kit/validate.js";
export type { CompileOptions } from "./project/workspace.js";
export { type WatchOptions, watch } from "./watch/index.js";
export type { Watcher } from "./watch/loop.js";
