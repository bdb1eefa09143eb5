import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Pack } from "../../../format/index.js";
import type { PromptRecord } from "../../../runtime/settings.js";
import { declarations, GENERATED_MARK, HEADER } from "../types.js";
import { FUNCTION_KEYWORDS, functionDeclaration } from "./declarations.js";
import { fileNamer, namedPrompts } from "./names.js";
import { isInterpreted, promptExport, recordOf, usesDialect } from "./prompt.js";
import { rememberedByPrompt } from "./remember.js";
import { declarationMap, mapComment, type Origin } from "./source-map.js";

export interface ModuleOptions {
  /** The folder gets a copy of the code that it needs, and imports no package. */
  standalone?: boolean;
  /** The path of a prompt's source, from the module's folder. */
  sourceOf(taskType: string): string;
}

interface ExportedPrompt {
  taskType: string;
  name: string;
  /** The texts of its two files. */
  code: string;
  types: string;
  /** Its part of the index's declarations, and the lines of that. */
  declaration: string;
  lines: number;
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

const exportedPrompt = rememberedByPrompt((record, name: string, standalone?: boolean): ExportedPrompt => {
  const declaration = functionDeclaration(record, name);
  return {
    taskType: record.taskType,
    name,
    code: `${HEADER}${importsFor(record, standalone)}\n${promptExport(record, name)}`,
    types: `${HEADER}export { ${name} } from "./index.js";\n`,
    declaration,
    lines: lineCount(declaration),
  };
});

function declarationFiles(pack: Pack, prompts: ExportedPrompt[], options: ModuleOptions): [string, string][] {
  let text = HEADER;
  let line = lineCount(text) - 1;
  const origins: Origin[] = [];
  for (const { taskType, declaration, lines } of prompts) {
    origins.push({ line: line + lines, source: options.sourceOf(taskType) });
    text += `${declaration}\n`;
    line += lines + 1;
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
  const prompts = namedPrompts(Object.keys(pack.prompts)).map(({ taskType, name }) =>
    exportedPrompt(recordOf(pack, taskType), name, standalone),
  );
  const files = new Map([[PACKAGE_FILE, PACKAGE]]);
  let index = HEADER + DENO_TYPES;
  if (standalone) {
    files.set(SUPPORT, bundled("#standalone"));
    files.set(ADAPTERS, bundled("#standalone-adapters"));
    if (prompts.some(({ taskType }) => isInterpreted(recordOf(pack, taskType))))
      files.set(INTERPRETER, bundled("#standalone-interpreter"));
  }
  for (const { name, code, types } of prompts) {
    const stem = stemFor(name);
    files.set(`${stem}.js`, code).set(`${stem}.d.ts`, types);
    index += `export { ${name} } from "./${stem}.js";\n`;
  }
  if (standalone) index += `export { PromptPackError } from "./${SUPPORT}";\nexport * from "./${ADAPTERS}";\n`;
  files.set("index.js", index);
  for (const [name, text] of declarationFiles(pack, prompts, options)) files.set(name, text);
  return files;
}
