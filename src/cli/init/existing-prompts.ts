import { type Dirent, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { isConfigFile, isDataFile, isSourceFile } from "../../compiler/service.js";
import type { SourceFormatName } from "../../format/source-formats.js";
import { messageOf } from "../../runtime/error.js";
import { isHidden } from "../../support/files.js";
import { PROMPT_FILE } from "./starter.js";

/** Files of one format that a folder already has. */
export interface Found {
  format: SourceFormatName;
  count: number;
  /** Patterns for the config's `include`, which fit these files and those that join them later. */
  patterns: string[];
}

interface Kind {
  format: SourceFormatName;
  /** How the files' names end, as a pattern with one `*` in front, or a whole name. */
  name: string;
  /** Only below this folder. */
  folder?: string;
}

const KINDS: Kind[] = [
  { format: "text", name: "*.prompt.md" },
  { format: "text", name: "*.agent.md" },
  { format: "text", name: "*.chatmode.md" },
  { format: "text", name: "*.instructions.md" },
  { format: "text", name: "*.mdc", folder: ".cursor/rules" },
  { format: "text", name: "*.md", folder: ".claude/commands" },
  { format: "text", name: "*.md", folder: ".claude/agents" },
  { format: "text", name: "SKILL.md" },
  { format: "dotprompt", name: "*.prompt" },
  { format: "prompty", name: "*.prompty" },
  { format: "github-models", name: "*.prompt.yml" },
  { format: "github-models", name: "*.prompt.yaml" },
];

const SEARCHED_HIDDEN = [".github", ".cursor", ".claude"];
/** What builds and package managers leave behind may hold copies of prompts. */
const NOT_SOURCES = ["dist", "build", "out", "target", "coverage", "vendor", "venv", "site-packages", "__pycache__"];
/** Keeps `init` quick where it is run by mistake, as in a home folder. */
const MOST_FOLDERS = 20_000;

function entriesOf(root: string, folder: string): Dirent[] {
  try {
    return readdirSync(join(root, folder), { withFileTypes: true });
  } catch (error) {
    process.stderr.write(`${folder} was not searched for prompts: ${messageOf(error)}\n`);
    return [];
  }
}

/** The nearest first. A folder with a config of its own is another project. */
function filesBelow(root: string): string[] {
  const folders = ["."];
  const files: string[] = [];
  for (const [index, folder] of folders.entries()) {
    if (index === MOST_FOLDERS) {
      process.stderr.write(`Only the nearest ${MOST_FOLDERS} folders were searched for prompts.\n`);
      break;
    }
    const entries = entriesOf(root, folder);
    if (folder !== "." && entries.some(({ name }) => isConfigFile(name))) continue;
    for (const entry of entries) {
      const path = posix.join(folder, entry.name);
      if (isHidden(entry.name) && !SEARCHED_HIDDEN.includes(path)) continue;
      if (!entry.isDirectory()) files.push(path);
      else if (!NOT_SOURCES.includes(entry.name)) folders.push(path);
    }
  }
  return files;
}

function kindOf(file: string): Kind | undefined {
  return KINDS.find(
    ({ name, folder }) =>
      (folder === undefined || file.startsWith(`${folder}/`)) &&
      (name.startsWith("*") ? file.endsWith(name.slice(1)) : posix.basename(file) === name),
  );
}

/** A folder that a pattern can name. `app/[id]` would be read as a wildcard, so the folder above it stands in. */
function homeOf(file: string, { name, folder }: Kind): string {
  if (folder) return folder;
  const steps = file.split("/").slice(0, -1);
  // Each skill has a folder of its own, among the other skills.
  if (name === "SKILL.md" && steps.length > 1) steps.pop();
  const firstWild = steps.findIndex((step) => /^!|[*?[{]/.test(step));
  return firstWild === -1 ? steps.join("/") : steps.slice(0, firstWild).join("/") || ".";
}

function patternsFor(files: string[], kind: Kind): string[] {
  const homes = [...new Set(files.map((file) => homeOf(file, kind)))].sort();
  return homes
    .filter((home) => !homes.some((other) => home.startsWith(`${other}/`)))
    .map((home) => (home === "" ? kind.name : posix.join(home, "**", kind.name)));
}

const promptsFolderOf = (file: string): string | undefined => /^(?!\.)(?:[^*?[{!]*?\/)??prompts(?=\/)/.exec(file)?.[0];

/** Markdown, Jinja2 and YAML files are prompts only by where they are: in a folder called `prompts`. */
function inPromptsFolders(files: string[]): Found[] {
  // Beside the files of a known tool, YAML and JSON are more likely its schemas and sample inputs.
  const ofKnownTools = new Set(files.filter(kindOf).map(promptsFolderOf));
  const prompts = files.filter((file) => {
    const folder = promptsFolderOf(file);
    if (!folder || file === PROMPT_FILE || kindOf(file) || !isSourceFile(file)) return false;
    return !(isDataFile(file) && ofKnownTools.has(folder));
  });
  const folders = [...new Set(prompts.flatMap((file) => promptsFolderOf(file) ?? []))].sort();
  if (folders.length === 0) return [];
  const hasSources = (folder: string): boolean =>
    files.some((file) => file.startsWith(`${folder}/`) && isSourceFile(file));
  const beside = folders.includes("prompts") ? ["fragments", "tools"].filter(hasSources) : [];
  return [{ format: "promptpack", count: prompts.length, patterns: [...folders, ...beside] }];
}

/** The prompt files of other tools. `isApp` leaves out those of coding assistants. */
export function findExistingPrompts(root: string, isApp: boolean): Found[] {
  const filesByKind = new Map<Kind, string[]>();
  const all = filesBelow(root);
  for (const file of all) {
    const kind = kindOf(file);
    // In an app, the files of a coding assistant guide its developers, and are not its prompts.
    if (!kind || (isApp && kind.format === "text" && file.startsWith("."))) continue;
    filesByKind.set(kind, [...(filesByKind.get(kind) ?? []), file]);
  }
  const found = new Map<SourceFormatName, Found>();
  for (const [kind, files] of filesByKind) {
    const { format } = kind;
    const { count = 0, patterns = [] } = found.get(format) ?? {};
    found.set(format, { format, count: count + files.length, patterns: [...patterns, ...patternsFor(files, kind)] });
  }
  return [...found.values(), ...inPromptsFolders(all)].sort((a, b) => (a.format < b.format ? -1 : 1));
}
