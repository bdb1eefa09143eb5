import type { Config } from "../../format/index.js";
import type { CatalogueEntry, Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { ToolSource } from "../formats/entries.js";
import type { LinkedPrompt } from "../link/index.js";
import type { Library, Sources } from "../project/sources.js";

export interface PromptCheckContext {
  config: Config;
  /** The only way to the rest of the project, so that a rebuild knows what a prompt depends on. */
  library: Library;
  report: Report;
}

/** Looks at one prompt. It runs again only when something that the prompt depends on changes. */
export type PromptCheck = (prompt: LinkedPrompt, context: PromptCheckContext) => void;

export interface Project {
  config: Config;
  /** Where a field of the config stands. */
  placeOf(field: keyof Config): Place;
  sources: Sources;
  /** The prompts and tools that go into the pack. */
  prompts: LinkedPrompt[];
  tools: ToolSource[];
}

/** Looks at the project as a whole, on every build. */
export type ProjectCheck = (project: Project, report: Report) => void;

/** Looks at one pack beside all the packs of its config, which may share its sources. */
export type WorkspaceCheck = (project: Project, report: Report, projects: Project[]) => void;

/** A warning about sources that are legal but most likely a slip, with the checks that find it. */
export interface Rule {
  warning: CatalogueEntry;
  checkPrompt?: PromptCheck;
  checkProject?: ProjectCheck;
  checkWorkspace?: WorkspaceCheck;
}
