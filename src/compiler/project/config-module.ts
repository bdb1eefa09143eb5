import { isBuiltin } from "node:module";
import { basename, dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildFailure, Message, Plugin } from "esbuild";
import { messageOf } from "../../runtime/error.js";
import { isRecord } from "../../runtime/values.js";
import type { Files } from "../../support/files.js";
import { importUrl } from "../../support/import-url.js";
import { decodeText } from "../data/text.js";
import { type DataDocument, objectDocument } from "../data/yaml.js";
import { configFailed } from "../diagnostics/catalogue/project.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import { type Path, Place, type Range, textPlace } from "../diagnostics/place.js";
import { literalConfig } from "./literal-config.js";
import { withPlainVars } from "./plain-vars.js";

/** The config is bundled with its own files only. Packages load from where they are, as Node would load them. */
const externalPackages: Plugin = {
  name: "external-packages",
  setup(build) {
    // A config must load where promptpack runs through npx and is not installed, and it needs only `defineConfig`.
    build.onResolve({ filter: /^promptpack$/ }, () => ({ path: "promptpack", namespace: "promptpack" }));
    build.onLoad({ filter: /^/, namespace: "promptpack" }, () => ({
      contents: "export const defineConfig = (config) => config;",
    }));
    build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData || kind === "entry-point" || isBuiltin(path)) return undefined;
      const found = await build.resolve(path, { kind, resolveDir, pluginData: true });
      if (!found.path.includes("node_modules") || !/\.[cm]?js$/.test(found.path)) return undefined;
      return { path: kind === "require-call" ? found.path : pathToFileURL(found.path).href, external: true };
    });
  },
};

/** A program's values have no positions, so this follows a path's field names through its text. */
function locateByNames(text: string, path: Path, value: unknown, isKey: boolean): Range {
  const find = (word: string, from: number, after: string): Range | undefined => {
    const pattern = new RegExp(`(?<![\\w$-])${word.replace(/[^\w]/g, "\\$&")}(?=${after})`, "g");
    pattern.lastIndex = from;
    const start = pattern.exec(text)?.index;
    return start === undefined ? undefined : { start, end: start + word.length };
  };
  const start = Math.max(0, text.indexOf("export default"));
  let range = { start, end: start };
  for (const step of path) {
    if (typeof step === "string") range = find(step, range.end, `["']?\\s*:`) ?? find(step, 0, `["']?\\s*:`) ?? range;
  }
  const leaf = path.reduce((holder, step) => Reflect.get(Object(holder), step), value);
  return (!isKey && typeof leaf === "string" && leaf !== "" && find(leaf, range.end, "[\"'`]")) || range;
}

function buildFault({ text, location }: Message, files: Files): Finding {
  if (!location || !files.kindOf(location.file)) return configFailed(undefined, { reason: `${text}.` });
  const source = decodeText(location.file, files.read(location.file), () => {}) ?? "";
  const lineStart = source.split("\n", location.line - 1).reduce((sum, line) => sum + line.length + 1, 0);
  const start = lineStart + Buffer.from(location.lineText).subarray(0, location.column).toString().length;
  return configFailed(textPlace(location.file, source).within({ start, end: start + location.length }), {
    reason: `${text}.`,
  });
}

let evaluations = 0;

async function bundle(path: string): Promise<{ code: string; inputs: string[] }> {
  const { build } = await import("esbuild");
  const url = JSON.stringify(pathToFileURL(path).href);
  const filename = JSON.stringify(path);
  const folder = JSON.stringify(dirname(path));
  const { outputFiles, metafile } = await build({
    entryPoints: [path],
    absWorkingDir: dirname(path),
    bundle: true,
    write: false,
    metafile: true,
    format: "esm",
    platform: "node",
    target: `node${process.versions.node}`,
    logLevel: "silent",
    plugins: [externalPackages],
    banner: { js: `const require = process.getBuiltinModule("node:module").createRequire(${url});` },
    define: {
      "import.meta.url": url,
      "import.meta.filename": filename,
      "import.meta.dirname": folder,
      __filename: filename,
      __dirname: folder,
    },
  });
  const inputs = Object.keys(metafile.inputs).filter((input) => !input.startsWith("promptpack:"));
  // Node keeps each module that it has run, and a config that reads the environment must run again.
  return {
    code: `${outputFiles[0]?.text}// ${evaluations++}`,
    inputs: inputs.map((input) => resolve(dirname(path), input)),
  };
}

/** Runs a module of the user's anew, and gives its exports. `onInput` hears of each file that it is made of. */
export async function importModule(path: string, onInput: (path: string) => void): Promise<Record<string, unknown>> {
  const bundled = await bundle(path).catch((error: Partial<BuildFailure>) => {
    for (const { location } of error.errors ?? []) if (location) onInput(resolve(dirname(path), location.file));
    throw error;
  });
  for (const input of bundled.inputs) onInput(input);
  return importUrl(`data:text/javascript;base64,${Buffer.from(bundled.code).toString("base64")}`);
}

/** A config is data from here on, so each function in `validators` becomes the way to find it again. */
function withHandlerReferences(config: unknown, at: string): unknown {
  if (Array.isArray(config)) return config.map((item, index) => withHandlerReferences(item, `${at}/${index}`));
  if (!isRecord(config) || !isRecord(config.validators)) return config;
  const entries = Object.entries(config.validators).map(([type, handler]) => [
    type,
    typeof handler === "function" ? `${at}/validators/${encodeURIComponent(type)}` : handler,
  ]);
  return { ...config, validators: Object.fromEntries(entries) };
}

/** Runs a config that is a program. `inputs` receives each file that it is made of. */
export async function readConfigModule(
  path: string,
  files: Files,
  inputs: Set<string>,
  report: Report,
): Promise<DataDocument | undefined> {
  const file = basename(path);
  const text = decodeText(file, files.read(file), report);
  if (text === undefined) return;
  try {
    const exported = literalConfig(text) ?? (await (await importModule(path, (input) => inputs.add(input))).default);
    if (typeof exported !== "object" || exported === null) throw new Error("its default export is no config.");
    const { value } = objectDocument(file, withHandlerReferences(withPlainVars(exported, report), `${file}#default`));
    return {
      value,
      place: new Place({ file, text, locate: (place) => locateByNames(text, place.path, value, place.part === "key") }),
    };
  } catch (error) {
    const messages = (error as Partial<BuildFailure> | undefined)?.errors;
    const reason = messageOf(error).replace(/data:text\/javascript[^\s'"]*/g, file);
    (
      messages?.map((message) => buildFault(message, files)) ?? [configFailed(textPlace(file, text), { reason })]
    ).forEach(report);
    return undefined;
  }
}
