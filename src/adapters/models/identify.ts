export type ModelMaker = "openai" | "anthropic" | "gemini";

/** What a model's name shows. */
export interface KnownModel {
  maker: ModelMaker;
  family: "gpt" | "o" | "claude" | "gemini";
  /** 405 for `claude-sonnet-4-5-20250929`, so that versions compare as numbers. */
  version: number;
  /** The name without a platform's prefix, such as `openai/` or `us.anthropic.`. */
  bareName: string;
  /** A name such as `openai/gpt-5` goes to a gateway, which may mend what the maker would refuse. */
  isBehindGateway: boolean;
}

const FAMILIES = [
  { maker: "anthropic", family: "claude", pattern: /claude-(?:[a-z]+-)?(\d)(?:[-.](\d\d?)(?!\d))?.*/ },
  { maker: "openai", family: "gpt", pattern: /(?<=^|[/:.])gpt-(\d)(?!\d)(?:\.(\d+))?.*/ },
  { maker: "openai", family: "o", pattern: /(?<=^|[/:])o(\d)(?:-.*)?$/ },
  { maker: "gemini", family: "gemini", pattern: /(?<=^|\/)gemini-(\d)(?:\.(\d+))?.*/ },
] as const;

/** Undefined for a name with no family and version in it, such as a local model's or a deployment's. */
export function identifyModel(name: string | undefined): KnownModel | undefined {
  for (const { maker, family, pattern } of FAMILIES) {
    const [bareName, major, minor = 0] = pattern.exec(name ?? "") ?? [];
    if (!bareName) continue;
    const isBehindGateway = /^(?!models\/|projects\/|publishers\/|arn:).*\//.test(name ?? "");
    return { maker, family, version: Number(major) * 100 + Number(minor), bareName, isBehindGateway };
  }
  return undefined;
}

/** The option `model` is a name, or one of the AI SDK's models. */
export function modelNameOf(model: unknown): string | undefined {
  const name = typeof model === "object" && model && "modelId" in model ? model.modelId : model;
  return typeof name === "string" && name ? name : undefined;
}
