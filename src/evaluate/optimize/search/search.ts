import type { PromptSpec } from "../../../format/index.js";
import { PromptPackError } from "../../../runtime/error.js";
import type { Registry } from "../../../runtime/registry.js";
import { plural, quote } from "../../../support/wording.js";
import { byCell, comparisonOf, passRateOf } from "../../tests/comparison.js";
import { mean } from "../../tests/paired.js";
import { hasFailed, type TestCase, type TestResult } from "../../tests/types.js";
import { templatesOf } from "../spec.js";
import { Budget } from "./budget.js";
import { examplesIn, rotated } from "./examples.js";
import { distinctCases, FEWEST_CASES, type Parts, partsOf } from "./parts.js";
import { front, ranked } from "./pool.js";
import { type Batch, type Move, Proposer } from "./proposer.js";
import { type RewriteRequest, rewriteCase } from "./rewrite.js";
import type { Candidate, SearchOptions, SearchResult, Trial } from "./types.js";

const LARGEST_BATCH = 8;
/** The original and the held-out runs take 1.4 calls a case. The rest is for candidates. */
const CALLS_FOR_A_CASE = 3;

const refusal = (message: string): PromptPackError => new PromptPackError("evaluation-invalid", message);
const scoresOf = (results: TestResult[]): number[] => [...byCell(results).values()].map(passRateOf);
const firstError = (results: TestResult[]): TestResult | undefined => results.find(({ status }) => status === "error");
const textsOf = (spec: PromptSpec): string => JSON.stringify(templatesOf(spec).map(({ text }) => text));

function partsWithin({ cases, budget, repeat }: SearchOptions, asking: TestCase[]): Parts {
  const groups = distinctCases(asking);
  if (groups.length < FEWEST_CASES) {
    throw refusal(
      `A search needs ${FEWEST_CASES} different cases that check a response, and ${quote(cases[0]?.taskType)} has ${groups.length}.`,
    );
  }
  const judges = ({ test: { response } }: TestCase): number =>
    (response?.judges?.length ?? 0) + (response?.rubric ? 1 : 0);
  const cost = CALLS_FOR_A_CASE * repeat * mean(asking.map((one) => 1 + judges(one)));
  const least = Math.ceil(FEWEST_CASES * cost);
  if (budget < least)
    throw refusal(`A budget of ${plural(budget, "call")} is too small. This search needs ${least} or more.`);
  return partsOf(groups, Math.floor(budget / cost));
}

class Search {
  private readonly budget: Budget;
  private readonly parts: Parts;
  private readonly unused: number;
  private readonly pool: Candidate[] = [];
  private readonly trials: Trial[] = [];
  private readonly tried = new Set<string>();
  /** The tests whose rendered text is right in the original, and must stay so. */
  private guards: TestCase[] = [];
  private round = 0;

  constructor(private readonly options: SearchOptions) {
    const asking = options.cases.filter(({ test }) => test.response && test.model === undefined);
    this.budget = new Budget(options.budget, options.cache);
    this.parts = partsWithin(options, asking);
    this.unused = asking.length - Object.values(this.parts).flat().length;
  }

  async run(original: Registry): Promise<SearchResult> {
    const { budget, parts, pool, options } = this;
    const { learning, choosing, heldOut } = parts;
    const proposer = await this.start(original);
    const callsPerCase = Math.max(options.repeat, budget.spent / (learning.length + choosing.length));
    budget.reserved = Math.ceil(2 * heldOut.length * callsPerCase);
    const trialCost = 1 + (this.batchSize + choosing.length) * callsPerCase;
    for (const move of proposer.moves()) {
      const isPerfect = pool.some(({ scores }) => mean(scores) === 1);
      if (isPerfect || budget.hasRefused || budget.left < trialCost) break;
      await this.play(move, proposer);
    }

    const [best] = ranked(pool);
    const winner = best && best !== pool[0] ? await this.confirm(best, original) : undefined;
    const sizes = {
      learning: learning.length,
      choosing: choosing.length,
      heldOut: heldOut.length,
      unused: this.unused,
    };
    return { sizes, calls: budget.spent, trials: this.trials, winner };
  }

  private get batchSize(): number {
    return Math.min(LARGEST_BATCH, Math.ceil(this.parts.learning.length / 2));
  }

  private test(cases: TestCase[], registry: Registry, renderOnly = false): Promise<TestResult[]> {
    const { run, model, repeat } = this.options;
    const own = cases.map((one) => ({ ...one, registry }));
    return run(own, { models: [model], repeat, renderOnly, cache: this.budget.cache });
  }

  private note(trial: Trial): void {
    this.trials.push(trial);
    this.options.onTrial?.(trial);
  }

  /** Measures the original. A case that it cannot run is a fault of the tests, which no candidate would mend. */
  private async start(registry: Registry): Promise<Proposer> {
    const { cases, spec, run, rewriter, rewriteTokens } = this.options;
    const sound = (results: TestResult[]): TestResult[] => {
      const error = firstError(results);
      if (error)
        throw refusal(`The search cannot start, because ${quote(error.name)} cannot be run. ${error.failures[0]}`);
      return results;
    };
    const rendered = sound(await this.test(cases, registry, true));
    const heldOut = new Set(this.parts.heldOut);
    const wrong = new Set(rendered.filter(hasFailed).map(({ caseIndex }) => caseIndex));
    this.guards = cases.filter((one, index) => one.test.prompt && !heldOut.has(one) && !wrong.has(index));
    const { learning, choosing } = this.parts;
    const examples = examplesIn(learning, sound(await this.test(learning, registry)));
    const scores = scoresOf(sound(await this.test(choosing, registry)));
    this.pool.push({ spec, registry, steps: [], hasExamples: false, scores });
    this.tried.add(textsOf(spec));
    this.note({ steps: [], passRate: mean(scores) });
    const ask = async (request: RewriteRequest): Promise<TestResult | undefined> =>
      (
        await run([rewriteCase(request, rewriteTokens)], { models: [rewriter], repeat: 1, cache: this.budget.cache })
      )[0];
    return new Proposer(learning, examples, ask);
  }

  /** The next few learning cases among which the parent fails one, if there are such. */
  private async batchFor({ registry }: Candidate): Promise<Batch> {
    const { learning } = this.parts;
    for (let start = 0; ; start += this.batchSize) {
      const cases = rotated(learning, this.round * this.batchSize + start).slice(0, this.batchSize);
      const results = await this.test(cases, registry);
      if (results.some(hasFailed) || start + this.batchSize >= learning.length) return { cases, results };
    }
  }

  private async play(move: Move, proposer: Proposer): Promise<void> {
    const parents = front(this.pool.filter(({ hasExamples }) => move !== "few_shot" || !hasExamples));
    // Every second round builds on the best.
    const [parent] = rotated(parents, this.round % 2 === 0 ? 0 : (this.round + 1) / 2);
    if (!parent) return;
    const batch = await this.batchFor(parent);
    this.round++;
    const proposal = await proposer.propose(move, parent.spec, batch);
    if (!proposal) return;
    const steps = [...parent.steps, proposal.step];
    if ("fault" in proposal)
      return this.note({ steps, rejection: proposal.fault, isProviderFault: proposal.isProviderFault });
    const { spec } = proposal;
    if (this.tried.has(textsOf(spec)))
      return move === "few_shot" ? undefined : this.note({ steps, rejection: "it is nothing new" });
    this.tried.add(textsOf(spec));

    const outcome = await this.measure(spec, batch);
    if (!("scores" in outcome)) return this.note({ steps, ...outcome });
    this.pool.push({ ...outcome, spec, steps, hasExamples: parent.hasExamples || move === "few_shot" });
    this.note({ steps, passRate: mean(outcome.scores) });
  }

  /** The cheap checks come first, so most candidates cost a few calls or none. */
  private async measure(
    spec: PromptSpec,
    batch: Batch,
  ): Promise<Pick<Candidate, "registry" | "scores"> | Omit<Trial, "steps">> {
    const registry = await this.options.compile(spec);
    if ("fault" in registry) return { rejection: `it does not compile: ${registry.fault}` };
    const broken = (await this.test(this.guards, registry, true)).find(hasFailed);
    if (broken) return { rejection: `it breaks ${quote(broken.name)}` };

    const stopped = ({ failures, isProviderFault }: TestResult) => ({ rejection: failures[0], isProviderFault });
    const sample = await this.test(batch.cases, registry);
    const early = firstError(sample);
    if (early) return stopped(early);
    const rate = mean(scoresOf(sample));
    if (rate < 1 && rate <= mean(scoresOf(batch.results)))
      return { rejection: `no better on ${plural(batch.cases.length, "learning case")}` };
    const results = await this.test(this.parts.choosing, registry);
    const late = firstError(results);
    return late ? stopped(late) : { registry, scores: scoresOf(results) };
  }

  private async confirm({ spec, steps, registry }: Candidate, original: Registry): Promise<SearchResult["winner"]> {
    const cases = this.parts.heldOut;
    this.budget.reserved = 0;
    const oldResults = await this.test(cases, original);
    const results = await this.test(cases, registry);
    const heldOut = comparisonOf({ cases, models: [this.options.model], results, oldResults });
    const isWhole = heldOut.errors.length + heldOut.incomparable.length === 0;
    return { spec, steps, heldOut, holds: isWhole && heldOut.models[0]?.paired?.verdict === "better" };
  }
}

/** Looks for a version of one prompt that passes more of its own tests, and checks it on cases that it never saw. */
export async function searchPrompt(options: SearchOptions): Promise<SearchResult> {
  const [first] = options.cases;
  if (!first) throw refusal("A search needs tests, and the prompt has none.");
  if (templatesOf(options.spec).length === 0)
    throw refusal(`${quote(first.taskType)} has no template of its own, and a search leaves sections alone.`);
  return new Search(options).run(first.registry);
}
