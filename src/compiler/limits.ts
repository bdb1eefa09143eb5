import { SOURCE_LIMITS } from "../template/source/limits.js";

/** Each is far above real use. They keep a mistake, or a hostile upload, from taking all the time or memory. */
export const LIMITS = {
  ...SOURCE_LIMITS,
  /** Bytes in one source file. */
  fileSize: 10_000_000,
  /** Uses of YAML aliases in one document, counted after expansion. */
  aliases: 10_000,
  /** Levels of mappings and lists in one document. */
  dataDepth: 100,
  /** Fragments inside fragments. */
  fragmentDepth: 50,
  /** Characters of one prompt with its fragments inlined, over all its overrides. */
  expandedSize: 20_000_000,
  /** Branches of one block, or of one dynamic fragment. */
  branches: 1_000,
  /** Variables in the name of one dynamic fragment. */
  selectors: 4,
  /** Variables of one prompt, declared or inferred. */
  variables: 2_000,
  /** Model overrides of one prompt, declared or from model blocks. */
  overrides: 200,
  /** Milliseconds of processor time for holding one value against a pattern or a schema. */
  patternTime: 1_000,
  /** Diagnostics shown for one file. */
  diagnosticsPerFile: 100,
};
