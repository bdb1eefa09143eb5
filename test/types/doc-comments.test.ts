import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { installedApp, typeErrors } from "../support/app.js";

/** What the examples take for granted, with the types that an app would have. */
const GIVEN = `
interface Prompts {
  triage: { vars: { company: string }; tools: { find_order: { id: string } }; output: { urgent: boolean } };
}
const pack: import("promptpack").Pack;
const released: import("promptpack").Pack;
const registry: import("promptpack").Registry<Prompts>;
const prompt: import("promptpack").TypedPrompt<Prompts, "triage">;
const engine: import("promptpack/engine").Engine<Prompts, "triage">;
const client: import("promptpack/client").HubClient;
const vars: { company: string };
const error: unknown;
const input: string, url: string, apiKey: string;
function find(id: string): Promise<object>;
function findOrder(id: string): Promise<object>;

const openai: import("openai").default;
const completion: import("openai").OpenAI.ChatCompletion;
const message: { tool_calls: [import("openai").OpenAI.ChatCompletionMessageFunctionToolCall] };
const anthropic: import("@anthropic-ai/sdk").default;
const ai: import("@google/genai").GoogleGenAI;
const chatModel: import("@langchain/core/language_models/chat_models").BaseChatModel;
const model: import("ai").LanguageModel;
const bedrock: (name: string) => import("ai").LanguageModel;
const generateText: typeof import("ai").generateText;
const span: import("@opentelemetry/api").Span;
const build: typeof import("esbuild").build;
const defineConfig: typeof import("vite").defineConfig;
function nodeResolve(): import("rollup").Plugin;
`;

/** Only the command line and the studio call these. */
const INTERNAL = ["compare.ts", "runner.ts", "project-service.ts"];

const examples = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts") && !INTERNAL.includes(basename(file)))
  .flatMap((file) =>
    Array.from(readFileSync(join("src", file), "utf8").matchAll(/@example\n(.*?)\*\//gs), ([, comment], index) => ({
      file,
      name: `${file.replace(/\W/g, "-")}-${index}.ts`,
      code: comment.replace(/^ *\* ?/gm, ""),
    })),
  );

const LIBRARIES = ["", "/adapters", "/langchain", "/dialects", "/schemas", "/evaluate", "/engine", "/ai-sdk"]
  .concat("/hub", "/compiler", "/client")
  .map((path) => manifest.name + path);

async function importsFor({ file, code }) {
  if (dirname(file) === "plugins") {
    const name = code.includes("withPromptpack") ? "withPromptpack" : "promptpack";
    return `import ${name} from "promptpack/${basename(file, ".ts")}";\n`;
  }
  const unknown = new Set(code.match(/\w+/g));
  let imports = unknown.has("TypedPrompt") ? 'import type { TypedPrompt } from "promptpack";\n' : "";
  for (const library of LIBRARIES) {
    const names = Object.keys(await import(library)).filter((name) => unknown.delete(name));
    imports += `import { ${names} } from "${library}";\n`;
  }
  return imports;
}

test("each @example passes strict tsc against the published types", async () => {
  const files = { "given.ts": `declare global {${GIVEN}}\nexport {};` };
  for (const example of examples) files[example.name] = (await importsFor(example)) + example.code;
  expect(examples.length).toBeGreaterThan(30);
  expect(typeErrors(installedApp(files), Object.keys(files), { skipLibCheck: true, lib: ["es2023"] })).toBe("");
});
