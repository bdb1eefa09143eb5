import { dialects, isError, loadTestCases, ProjectService, whyNotSavable, withChange } from "../../compiler/service.js";
import { searchPrompt } from "../../evaluate/optimize/search/search.js";
import type { SearchOptions } from "../../evaluate/optimize/search/types.js";
import { templatesOf } from "../../evaluate/optimize/spec.js";
import { parseModelName } from "../../evaluate/tests/models.js";
import type { TestCase } from "../../evaluate/tests/types.js";
import type { PromptSpec } from "../../format/index.js";
import { PromptPackError } from "../../runtime/error.js";
import { Registry } from "../../runtime/registry.js";
import { listed, quote } from "../../support/wording.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../command.js";
import type { JsonFlag, MatrixFlags, ProjectFlags } from "../flags.js";
import { printProblem } from "../output.js";
import { compileOptions } from "../project.js";
import { type ProjectPrompt, promptsOf, rewritePrompt } from "../project-prompts.js";
import { countOf, TestSession } from "../testing/session.js";
import { isIncomplete, printSearch, printTrial } from "./search-report.js";

export interface SearchFlags extends ProjectFlags, MatrixFlags, JsonFlag {
  budget?: string;
  rewriter?: string;
  rewriteTokens?: string;
  write?: boolean;
}

function onlyPrompt(prompts: ProjectPrompt[]): ProjectPrompt {
  const tested = prompts.filter(({ source }) => source.spec.tests?.some(({ response }) => response));
  const [first, other] = tested;
  if (!first)
    throw new CommandError("A search needs tests that check a response.", "Add a table of cases to the prompt.");
  if (!other) return first;
  const names = [...new Set(tested.map(({ source }) => source.name))];
  throw new UsageError(
    "A search takes one prompt.",
    names.length > 1
      ? `Name one of ${listed(names)}.`
      : `Choose its pack with --id: ${listed(tested.map(({ pack }) => pack.id))}.`,
  );
}

/** Builds the very text that `--write` would save. */
function compiler(
  service: ProjectService,
  root: string,
  { source, build, pack }: ProjectPrompt,
): SearchOptions["compile"] {
  return async (spec) => {
    try {
      const { file, text } = withChange(root, build.plan, source.name, (current) =>
        withTemplates(current, source.spec, spec),
      );
      const { packs, diagnostics } = await service.build(new Map([[file, text]]));
      const built = packs.find(({ id }) => id === pack.id);
      return built
        ? new Registry(built, { dialects })
        : { fault: diagnostics.find(isError)?.message ?? "Its pack is gone." };
    } catch (error) {
      if (error instanceof PromptPackError) return { fault: error.message };
      throw error;
    }
  };
}

/** A search takes long, and an edit that was made meanwhile must not be lost. */
function withTemplates(current: PromptSpec, original: PromptSpec, candidate: PromptSpec): PromptSpec {
  const textsOf = (spec: PromptSpec): string[] => templatesOf(spec).map(({ text }) => text);
  if (JSON.stringify(textsOf(current)) !== JSON.stringify(textsOf(original)))
    throw new CommandError("The prompt was edited during the search, so nothing was written.", "Run the search again.");
  const texts = textsOf(candidate);
  for (const [index, template] of templatesOf(current).entries()) template.replace(texts[index] ?? template.text);
  return current;
}

export async function runSearch(flags: SearchFlags, names: string[]): Promise<ExitCode> {
  const budget = countOf("--budget", flags.budget);
  if (budget === undefined)
    throw new UsageError(
      "--search needs --budget.",
      "Give the most calls that it may make. Five for each case is a start.",
    );
  const service = new ProjectService(compileOptions(flags));
  const project = await service.build();
  const prompt = onlyPrompt(promptsOf(project, names));
  const { name, spec } = prompt.source;
  const obstacle = whyNotSavable(prompt.source);
  if (obstacle) throw new CommandError(`${quote(name)} cannot be searched. ${obstacle}`);

  const { root } = project.workspace;
  const session = await TestSession.open(flags, root);
  const [model, other] = session.models;
  if (!model || !session.isLive)
    throw new UsageError("A search asks a model.", "Name one with --provider and --model.");
  if (other) throw new UsageError("A search is for one model.", "Name it with one --model.");
  const named = flags.rewriter === undefined ? model : parseModelName(flags.rewriter);
  const all = await loadTestCases(project, { names: [name], onWarning: (message) => printProblem("warning", message) });
  const result = await searchPrompt({
    spec,
    cases: all.filter(({ registry }: TestCase) => registry.pack.id === prompt.pack.id),
    compile: compiler(service, root, prompt),
    run: (cases, options) => session.run(cases, options),
    cache: session.cache,
    model,
    rewriter: { provider: named.provider ?? model.provider, model: named.model },
    rewriteTokens: countOf("--rewrite-tokens", flags.rewriteTokens),
    repeat: countOf("--repeat", flags.repeat) ?? 1,
    budget,
    onTrial: printTrial,
  });

  const { winner } = result;
  const written = flags.write === true && winner?.holds === true;
  if (written) rewritePrompt(prompt, root, (current) => withTemplates(current, spec, winner.spec));
  printSearch({ source: prompt.source, budget, result, written }, flags);
  // The answers stay for a run with --write, which then pays nothing and finds the same winner.
  if (written || !winner?.holds) session.finish();
  return isIncomplete(result) ? EXIT.failed : EXIT.ok;
}
