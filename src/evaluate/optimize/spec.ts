import type { PromptSpec } from "../../format/index.js";
import { PromptOptimizer } from "./optimizer.js";
import type { FewShotExample, OptimizationStrategy } from "./strategies.js";

export interface OptimizedSpec {
  spec: PromptSpec;
  /** Each template that changed, under the name of its field. */
  edits: { field: string; original: string; optimized: string; changes: string[] }[];
}

interface OwnTemplate {
  field: string;
  text: string;
  /** Changes the spec that it is in. */
  replace(text: string): void;
}

/** A prompt's system template and the texts of its messages. */
export function templatesOf(spec: PromptSpec): OwnTemplate[] {
  return [
    { field: "system_template", holder: spec, key: "system_template" },
    ...(spec.messages ?? []).map((holder, index) => ({ field: `messages[${index}]`, holder, key: "content" })),
  ].flatMap(({ field, holder, key }) => {
    const text: unknown = Reflect.get(holder, key);
    return typeof text === "string" ? { field, text, replace: (next: string) => Reflect.set(holder, key, next) } : [];
  });
}

/** `concise` takes each of a prompt's own templates. The others add to the first one. */
export function optimizeSpec(
  original: PromptSpec,
  strategy: OptimizationStrategy,
  examples?: readonly FewShotExample[],
): OptimizedSpec {
  const spec = structuredClone(original);
  const templates = templatesOf(spec);
  const edits = (strategy === "concise" ? templates : templates.slice(0, 1)).flatMap(({ field, text, replace }) => {
    const options = { examples, format: spec.template_format, hasOutputSchema: spec.output_schema !== undefined };
    const { optimized, changes } = new PromptOptimizer().optimize(text, strategy, options);
    replace(optimized);
    return optimized === text ? [] : { field, original: text, optimized, changes };
  });
  return { spec, edits };
}
