import { PROVIDER_NAMES, type ProviderOptions } from "../engine/providers/index.js";
import { SOURCE_FORMATS, type SourceFormatName } from "../format/source-formats.js";
import type { Flag } from "./command.js";

export const FILE = { name: "file", isPath: true };

export const JSON_FLAG: Flag = { long: "json", about: "print the result as JSON" };
export const STRICT: Flag = { long: "strict", about: "treat warnings as errors" };

export const OUT: Flag = {
  long: "out",
  short: "o",
  alias: "output",
  value: FILE,
  about: "where to write the pack; - is standard output",
};

export const TYPES: Flag = { long: "types", value: FILE, about: "where to write the prompts' TypeScript declarations" };

export const MODULE_FLAGS: Flag[] = [
  {
    long: "module",
    value: { name: "dir", isPath: true },
    about: "the folder that gets a typed function for each prompt",
  },
  { long: "standalone", about: "make that module import no package" },
];

export const TIMESTAMP: Flag = {
  long: "timestamp",
  value: { name: "time" },
  about: "the time that the pack records, as RFC 3339 or seconds since 1970",
};

export const CONFIG: Flag = { long: "config", short: "c", value: FILE, about: "the config file, or an Arena config" };
export const ID: Flag = {
  long: "id",
  value: { name: "id" },
  about: "the pack's id; with several packs, the one to build",
};
export const ENV: Flag = {
  long: "env",
  value: { name: "name" },
  about: "the environment that settles #ECP-IF-ENV blocks",
};
export const FROM: Flag = {
  long: "from",
  value: { name: "format", choices: [...SOURCE_FORMATS] },
  about: "the sources' format, if their names and fields do not show it",
};
export const VAR = { long: "var", value: { name: "name=value", repeats: true } };

export const PROJECT_FLAGS = [CONFIG, ID, ENV, FROM];

export interface ProjectFlags {
  config?: string;
  id?: string;
  env?: string;
  from?: SourceFormatName;
}

/** The flags of any build, even one without a project. */
const SETTING_FLAGS: Flag[] = [
  { ...VAR, about: "fix a variable at build time" },
  {
    long: "target",
    value: { name: "target", choices: ["portable"] },
    about: "reject what other runtimes would render differently",
  },
  STRICT,
];

export const DIFF_BUILD_FLAGS = [...PROJECT_FLAGS, { ...VAR, about: "fix a variable at build time" }];
export const BUILD_FLAGS = [...PROJECT_FLAGS, ...SETTING_FLAGS];
export const LONE_BUILD_FLAGS = [{ ...ID, about: "the pack's id" }, ENV, FROM, ...SETTING_FLAGS];

export interface BuildFlags extends ProjectFlags {
  var?: string[];
  target?: "portable";
  strict?: boolean;
  timestamp?: string;
  types?: string;
  module?: string;
  standalone?: boolean;
}

/** For a command that takes its prompts from a pack or from the project. */
export const REGISTRY_FLAGS: Flag[] = [
  {
    long: "pack",
    value: FILE,
    about: "read this pack instead of building the project",
    conflicts: PROJECT_FLAGS.map(({ long }) => long),
  },
  ...PROJECT_FLAGS,
];

export interface RegistryFlags extends ProjectFlags {
  pack?: string;
}

/** For a command that renders. */
export const VALUE_FLAGS: Flag[] = [
  { ...VAR, about: "a variable's value; JSON for an array or an object" },
  { long: "vars", value: { ...FILE, repeats: true }, about: "a JSON or YAML file of values; - is standard input" },
];

export interface ValueFlags {
  var?: string[];
  vars?: string[];
}

/** For a command that assembles a prompt of any kind. */
export const STATE_FLAGS: Flag[] = [
  ...VALUE_FLAGS,
  { long: "model", value: { name: "name" }, about: "the model, which also picks its override" },
  { long: "state", value: FILE, about: "a JSON or YAML file of selections, array modes, sliders and vars" },
  { long: "route", value: { name: "name" }, about: "one of the prompt's routes" },
  { long: "seed", value: { name: "number" }, about: "fixes the random picks" },
];

export interface StateFlags extends ValueFlags {
  model?: string;
  state?: string;
  route?: string;
  seed?: string;
}

/** For a command that calls a model. */
export const PROVIDER_FLAGS: Flag[] = [
  { long: "provider", value: { name: "name", choices: PROVIDER_NAMES }, about: "what runs the model" },
  { long: "base-url", value: { name: "url" }, about: "the provider's address" },
  { long: "header", value: { name: "name:value", repeats: true }, about: "an HTTP header for the provider" },
  { long: "proxy", value: { name: "url" }, about: "an HTTP proxy on the way to the provider" },
  {
    long: "max-tokens-field",
    value: { name: "name", choices: ["max_tokens", "max_completion_tokens"] },
    about: "what a Chat Completions server calls the token limit",
  },
];

export interface ProviderFlags {
  provider?: string;
  baseUrl?: string;
  header?: string[];
  proxy?: string;
  maxTokensField?: ProviderOptions["maxTokensField"];
}

/** For a command that runs tests against models. */
export const MATRIX_FLAGS: Flag[] = [
  ...PROVIDER_FLAGS.filter(({ long }) => long !== "base-url"),
  {
    long: "base-url",
    value: { name: "url", repeats: true },
    about: "the provider's address; with several providers, as in ollama=URL",
  },
  {
    long: "model",
    value: { name: "name", repeats: true },
    about: "a model to test; without --provider, as in openai:gpt-4o",
  },
  { long: "judge", value: { name: "model" }, about: "the model that judges, as in gpt-4o or openai:gpt-4o" },
  {
    long: "price",
    value: { name: "in,out", repeats: true },
    about: "dollars for a million tokens; for one of the models, as in gpt-4o=2.5,10",
  },
  { long: "repeat", value: { name: "number" }, about: "how often each model answers each case" },
  { long: "concurrency", value: { name: "number" }, about: "how many tests run at once; the default is 4" },
  { long: "rate", value: { name: "number" }, about: "the most requests that a provider gets in a minute" },
  { long: "reuse", about: "ask the provider only for what the recordings lack" },
  { long: "fresh", about: "do not resume from the answers of an interrupted run" },
];

export interface MatrixFlags extends Omit<ProviderFlags, "baseUrl"> {
  baseUrl?: string[];
  model?: string[];
  judge?: string;
  price?: string[];
  repeat?: string;
  concurrency?: string;
  rate?: string;
  reuse?: boolean;
  fresh?: boolean;
}

export interface JsonFlag {
  json?: boolean;
}
