import type { Argument, CommandGroup } from "./command.js";
import {
  BUILD_FLAGS,
  DIFF_BUILD_FLAGS,
  JSON_FLAG,
  LONE_BUILD_FLAGS,
  MATRIX_FLAGS,
  MODULE_FLAGS,
  OUT,
  PROJECT_FLAGS,
  PROVIDER_FLAGS,
  REGISTRY_FLAGS,
  STATE_FLAGS,
  STRICT,
  TIMESTAMP,
  TYPES,
} from "./flags.js";
import { HUB_COMMANDS } from "./hub/commands.js";
import { HUB_FLAGS } from "./hub/flags.js";

const PATHS: Argument = {
  name: "paths",
  about: "files and folders to read in place of the config's include",
  isPath: true,
  isOptional: true,
  repeats: true,
};

const PROMPTS: Argument = {
  name: "prompts",
  about: "their task types; the default is all",
  isOptional: true,
  repeats: true,
};

const PACK: Argument = { name: "pack", about: "a pack's file; - is standard input", isPath: true };

/** Every command, in the order of the help. A command's code loads only when it runs. */
export const COMMANDS: CommandGroup["commands"] = [
  {
    name: "init",
    about: "write a small project to start from, or a config for the prompts that are there",
    argument: { name: "dir", about: "its folder; the default is this one", isPath: true, isOptional: true },
    flags: [{ long: "force", about: "overwrite files that exist" }, JSON_FLAG],
    load: () => import("./commands/init.js"),
  },
  {
    name: "compile",
    about: "build the project's packs",
    argument: PATHS,
    flags: [
      OUT,
      TYPES,
      ...MODULE_FLAGS,
      ...BUILD_FLAGS,
      TIMESTAMP,
      { long: "watch", short: "w", about: "build again after each change" },
      JSON_FLAG,
    ],
    load: () => import("./commands/compile.js"),
  },
  {
    name: "check",
    about: "report the project's faults, and write nothing",
    argument: PATHS,
    flags: [
      ...BUILD_FLAGS,
      ...MODULE_FLAGS,
      { long: "format", value: { name: "format", choices: ["text", "json", "github"] }, about: "how to print them" },
      { ...JSON_FLAG, conflicts: ["format"] },
    ],
    load: () => import("./commands/check.js"),
  },
  {
    name: "render",
    about: "print a prompt with its values filled in",
    argument: { name: "prompt", about: "the prompt's task type" },
    flags: [...STATE_FLAGS, ...REGISTRY_FLAGS, JSON_FLAG],
    load: () => import("./commands/render.js"),
  },
  {
    name: "run",
    about: "send a prompt to a model, and stream the answer",
    argument: { name: "prompt", about: "the prompt's task type" },
    flags: [
      ...PROVIDER_FLAGS,
      { long: "input", value: { name: "text" }, about: "the user's turn; - is standard input" },
      { long: "buffer", about: "wait, retry if need be, and print only a cleaned, accepted answer" },
      ...STATE_FLAGS,
      ...REGISTRY_FLAGS,
      JSON_FLAG,
    ],
    load: () => import("./commands/run.js"),
  },
  {
    name: "validate",
    about: "check a pack's schema, references and hash",
    argument: { ...PACK, repeats: true },
    flags: [STRICT, JSON_FLAG],
    load: () => import("./commands/validate.js"),
  },
  {
    name: "inspect",
    about: "show what a pack holds",
    argument: PACK,
    flags: [JSON_FLAG],
    load: () => import("./commands/inspect.js"),
  },
  {
    name: "diff",
    about: "compare two packs, and grade each change",
    argument: {
      name: "sides",
      about: "OLD, then NEW: each a pack's file or git:REF; NEW defaults to the project",
      isPath: true,
      repeats: true,
    },
    flags: [
      { long: "check", about: "fail if the pack's version was raised too little" },
      { long: "format", value: { name: "format", choices: ["text", "markdown", "json"] }, about: "how to print it" },
      ...DIFF_BUILD_FLAGS,
      { ...JSON_FLAG, conflicts: ["format"] },
    ],
    load: () => import("./commands/diff.js"),
  },
  {
    name: "test",
    about: "run the prompts' tests",
    argument: PROMPTS,
    flags: [
      ...MATRIX_FLAGS,
      { long: "filter", value: { name: "text" }, about: "run only the tests whose names hold this" },
      {
        long: "min-pass-rate",
        value: { name: "rate" },
        about: "succeed if each model passes this share, as in 0.9 or 90%",
      },
      { long: "record", about: "ask the provider, and keep its answers for later runs" },
      { long: "prune", about: "with --record, drop the models that this run does not name" },
      { long: "recordings", value: { name: "file", isPath: true }, about: "where the answers are kept" },
      {
        long: "render-only",
        about: "test only the rendered text",
        conflicts: ["provider", "record", "record-results"],
      },
      { long: "record-results", about: "write tested_models and figures back into the sources" },
      {
        long: "watch",
        about: "run again after each change, and ask only for requests that are new",
        conflicts: ["record-results"],
      },
      { long: "junit", value: { name: "file", isPath: true }, about: "also write a JUnit report" },
      { long: "html", value: { name: "file", isPath: true }, about: "also write a page with each request and answer" },
      {
        long: "against",
        value: { name: "version", isPath: true },
        about: "compare with git:REF, a pack's file, or a hub's reference",
      },
      {
        long: "fail-on",
        value: { name: "what", choices: ["broken", "worse"] },
        about: "with --against: any case that broke (the default), or a fall beyond noise",
      },
      {
        long: "format",
        value: { name: "format", choices: ["text", "markdown", "json"] },
        about: "how to print the comparison",
        conflicts: ["json"],
      },
      ...HUB_FLAGS.filter(({ long }) => long === "hub" || long === "data"),
      ...PROJECT_FLAGS,
      JSON_FLAG,
    ],
    load: () => import("./commands/test.js"),
  },
  {
    name: "eval",
    about: "score the form of answers, and compare them",
    argument: {
      name: "files",
      about: "CSV, TSV, JSONL, JSON or YAML files of prompt and response",
      isPath: true,
      isOptional: true,
      repeats: true,
    },
    flags: [
      { long: "prompt", value: { name: "text" }, about: "what was asked" },
      { long: "response", value: { name: "text", repeats: true }, about: "an answer to it" },
      { long: "weight", value: { name: "name=number", repeats: true }, about: "a criterion's weight" },
      { long: "rubric", value: { name: "text" }, about: "also ask a model to judge by this" },
      ...PROVIDER_FLAGS,
      { long: "model", value: { name: "name" }, about: "the judging model" },
      { long: "min-score", value: { name: "number" }, about: "fail if a weighted score is lower" },
      JSON_FLAG,
    ],
    load: () => import("./commands/eval.js"),
  },
  {
    name: "optimize",
    about: "rewrite prompts by fixed rules, or search for a version that passes more tests",
    argument: PROMPTS,
    flags: [
      {
        long: "strategy",
        short: "s",
        value: { name: "name", choices: ["concise", "detailed", "chain_of_thought", "few_shot"] },
        about: "the default is concise",
      },
      { long: "examples", value: { name: "file", isPath: true }, about: "input and output pairs, for few_shot" },
      { long: "search", about: "try candidates on the prompt's own cases", conflicts: ["strategy", "examples"] },
      { long: "budget", value: { name: "calls" }, about: "the most calls that the search may make" },
      { long: "rewriter", value: { name: "model" }, about: "the model that rewrites; the default is the tested one" },
      { long: "rewrite-tokens", value: { name: "number" }, about: "the most that the rewriter may write in one reply" },
      ...MATRIX_FLAGS,
      { long: "write", about: "change the source files" },
      ...PROJECT_FLAGS,
      JSON_FLAG,
    ],
    load: () => import("./commands/optimize.js"),
  },
  {
    name: "studio",
    about: "open the project in a browser",
    flags: [
      { long: "port", value: { name: "port" }, about: "the default is any free one" },
      { long: "no-open", about: "only print the address" },
      { long: "hub", value: { name: "url" }, about: "the hub, in place of the config's" },
      ...PROVIDER_FLAGS,
      ...PROJECT_FLAGS,
    ],
    load: () => import("./commands/studio.js"),
  },
  {
    name: "lsp",
    about: "run the language server, for an editor",
    flags: [{ long: "stdio", about: "talk over standard input and output, which is also the default" }],
    load: () => import("./commands/lsp.js"),
  },
  {
    name: "compile-prompt",
    about: "build a pack from one prompt's file",
    flags: [
      { long: "prompt", short: "p", value: { name: "file", isPath: true }, about: "the prompt", isRequired: true },
      { ...OUT, isRequired: true },
      { long: "tools", value: { name: "path", isPath: true }, about: "a file or folder that defines its tools" },
      ...LONE_BUILD_FLAGS,
      TIMESTAMP,
      JSON_FLAG,
    ],
    load: () => import("./commands/compile-prompt.js"),
  },
  {
    name: "serve",
    about: "run a hub",
    flags: [
      { long: "port", value: { name: "number" }, about: "the default is 8000; 0 picks a free one" },
      { long: "host", value: { name: "address" }, about: "the default is 127.0.0.1" },
      { long: "data", value: { name: "dir", isPath: true }, about: "the hub's folder; the default is .promptpack" },
      { long: "no-auth", about: "ask for no keys; only on loopback" },
    ],
    load: () => import("./commands/serve.js"),
  },
  ...HUB_COMMANDS,
  {
    name: "completion",
    about: "print a shell's completion script",
    argument: { name: "shell", about: "the shell", choices: ["bash", "zsh", "fish", "powershell"] },
    flags: [],
    async load() {
      const { printScript } = await import("./commands/completion.js");
      return { run: (_flags: object, shell: Parameters<typeof printScript>[1]) => printScript(COMMANDS, shell) };
    },
  },
  {
    name: "version",
    about: "print promptpack's version",
    flags: [JSON_FLAG],
    load: () => import("./commands/version.js"),
  },
];
