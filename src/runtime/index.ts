export type { Config, Pack, PackPrompt, PackTool, PackValidator, Role } from "../format/index.js";
export type { AssembledPrompt, Message, MessagePart } from "./assembled-prompt.js";
export { defineConfig } from "./define-config.js";
export { PromptPackError, type PromptPackErrorCode } from "./error.js";
export { type LoadOptions, loadPack, type PackSource } from "./load-pack.js";
export type { RegistryOptions } from "./options.js";
export type { TypedPrompt } from "./prompt-types.js";
export { type PromptInfo, Registry } from "./registry.js";
