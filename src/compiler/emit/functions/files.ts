import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Pack } from "../../../format/index.js";
import type { PromptRecord } from "../../../runtime/settings.js";
import { declarations, GENERATED_MARK, HEADER } from "../types.js";
import { FUNCTION_KEYWORDS, functionDeclaration } from "./declarations.js";
import { fileNamer, namedPrompts } from "./names.js";
import { isInterpreted, promptExport, recordOf, usesDialect } from "./prompt.js";
import { declarationMap, mapComment, type Origin } from "./source-map.js";

export interface ModuleOptions {
  /** The folder gets a copy of the code that it needs, and imports no package. */
  standalone?: boolean;
  /** The path of a prompt's source, from the module's folder. */
  sourceOf(taskType: string): string;
}

interface ExportedPrompt {
  record: PromptRecord;
  name: string;
  stem: string;
}

/** The files of a standalone module that our own build bundles. No prompt's name starts with an underscore. */
const SUPPORT = "_promptpack.js";
const ADAPTERS = "_adapters.js";
const INTERPRETER = "_interpreter.js";

const bundled = (name: string): string => HEADER + readFileSync(createRequire(import.meta.url).resolve(name), "utf8");

function importsFor(record: PromptRecord, standalone = false): string {
  const from = (specifier: string, file: string): string => `from "${standalone ? `./${file}` : specifier}";\n`;
  return [
    isInterpreted(record) ? `import { Registry } ${from("promptpack", INTERPRETER)}` : "",
    usesDialect(record) ? `import { dialects } ${from("promptpack/dialects", INTERPRETER)}` : "",
    `import * as pp ${from("promptpack/module", SUPPORT)}`,
  ].join("");
}

const STANDALONE_TYPES = `export { PromptPackError } from "promptpack";
export * from "promptpack/adapters";
export { parseOutput, parseToolCall } from "promptpack/schemas";
`;

const lineCount = (text: string): number => text.split("\n").length - 1;

function declarationFiles(pack: Pack, prompts: ExportedPrompt[], options: ModuleOptions): [string, string][] {
  let text = HEADER;
  let line = lineCount(text) - 1;
  const origins: Origin[] = [];
  for (const { record, name } of prompts) {
    const declaration = functionDeclaration(record, name);
    origins.push({ line: line + lineCount(declaration), source: options.sourceOf(record.taskType) });
    text += `${declaration}\n`;
    line += lineCount(declaration) + 1;
  }
  // The types come last, where no mapping follows that an editor could take for theirs.
  text += `${declarations(pack)}\n${options.standalone ? STANDALONE_TYPES : ""}export {};\n`;
  return [
    ["index.d.ts", text + mapComment("index.d.ts.map")],
    ["index.d.ts.map", declarationMap("index.d.ts", origins, FUNCTION_KEYWORDS.length)],
  ];
}

/** Makes the folder's files ES modules in any package, and lets bundlers skip those that nothing imports. */
export const PACKAGE_FILE = "package.json";
const PACKAGE = `${JSON.stringify({ "//": GENERATED_MARK, type: "module", sideEffects: false }, null, 2)}\n`;

/** Deno finds a file's declarations only if the file names them. */
const DENO_TYPES = '// @ts-self-types="./index.d.ts"\n';

/** The text of each file of a module, by name. A file comes after those that it imports. */
export function moduleFiles(pack: Pack, options: ModuleOptions): Map<string, string> {
  const { standalone } = options;
  const stemFor = fileNamer();
  const prompts = namedPrompts(Object.keys(pack.prompts)).map(({ taskType, name }) => ({
    record: recordOf(pack, taskType),
    name,
    stem: stemFor(name),
  }));
  const files = new Map([[PACKAGE_FILE, PACKAGE]]);
  const exports = prompts.map(({ name, stem }) => `export { ${name} } from "./${stem}.js";\n`);
  if (standalone) {
    files.set(SUPPORT, bundled("#standalone"));
    files.set(ADAPTERS, bundled("#standalone-adapters"));
    if (prompts.some(({ record }) => isInterpreted(record))) files.set(INTERPRETER, bundled("#standalone-interpreter"));
    exports.push(`export { PromptPackError } from "./${SUPPORT}";\n`, `export * from "./${ADAPTERS}";\n`);
  }
  for (const { record, name, stem } of prompts) {
    files.set(`${stem}.js`, `${HEADER}${importsFor(record, standalone)}\n${promptExport(record, name)}`);
    files.set(`${stem}.d.ts`, `${HEADER}export { ${name} } from "./index.js";\n`);
  }
  return new Map([
    ...files,
    ["index.js", HEADER + DENO_TYPES + exports.join("")],
    ...declarationFiles(pack, prompts, options),
  ]);
}
