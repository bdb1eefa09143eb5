import type { PromptSpec } from "../../../format/index.js";
import { plural } from "../../../support/wording.js";
import { hasFailed, type TestCase, type TestResult } from "../../tests/types.js";
import { optimizeSpec, templatesOf } from "../spec.js";
import type { OptimizationStrategy } from "../strategies.js";
import { replaceTags } from "../tags.js";
import { type CaseExample, pickExamples, questionOf, rotated } from "./examples.js";
import { type Failure, type RewriteRequest, readRewrite } from "./rewrite.js";

export type Move = OptimizationStrategy | "rewrite";

export type Proposal = { step: string } & ({ spec: PromptSpec } | { fault: string; isProviderFault?: boolean });

/** A few learning cases, and what the parent did with them. */
export interface Batch {
  cases: TestCase[];
  results: TestResult[];
}

const OPENING: Move[] = ["few_shot", "rewrite", "concise", "few_shot", "rewrite", "detailed", "chain_of_thought"];
const LATER: Move[] = ["rewrite", "few_shot", "rewrite"];
const MOST_ROUNDS = 60;
/** After so many unusable replies in a row, the rewriter is asked no more. */
const MOST_MISSES = 3;

/** Makes candidates. It knows only the learning cases. */
export class Proposer {
  private picks = 0;
  private rewrites = 0;
  private misses = 0;

  constructor(
    private readonly learning: TestCase[],
    private readonly examples: CaseExample[],
    private readonly ask: (request: RewriteRequest) => Promise<TestResult | undefined>,
  ) {}

  *moves(): Generator<Move> {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const move = OPENING[round] ?? LATER[round % LATER.length];
      const isIdle =
        move === "rewrite" ? this.misses >= MOST_MISSES : move === "few_shot" && this.examples.length === 0;
      if (move && !isIdle) yield move;
    }
  }

  /** Gives undefined if the move has nothing to work with. */
  async propose(move: Move, spec: PromptSpec, batch: Batch): Promise<Proposal | undefined> {
    if (move === "rewrite") return this.rewritten(spec, batch);
    if (move !== "few_shot") return { step: move, spec: optimizeSpec(spec, move).spec };
    // The batch judges the candidate, so its answers must not be in it.
    const pool = this.examples.filter(({ testCase }) => !batch.cases.includes(testCase));
    const picked = pickExamples(pool, this.picks++);
    if (picked.length === 0) return undefined;
    return { step: plural(picked.length, "example"), spec: optimizeSpec(spec, move, picked).spec };
  }

  private failuresIn({ cases, results }: Batch): Failure[] {
    return cases.flatMap((testCase, index) => {
      const result = results.find((one) => one.caseIndex === index && hasFailed(one));
      if (!result) return [];
      const calls = result.run?.toolCalls?.map((call) => `[Calls ${call.name} with ${JSON.stringify(call.arguments)}]`);
      const answer = [...(calls ?? []), result.run?.text ?? ""].join("\n");
      return { question: questionOf(testCase, this.learning), answer, reasons: result.failures };
    });
  }

  private async rewritten(parent: PromptSpec, batch: Batch): Promise<Proposal | undefined> {
    const spec = structuredClone(parent);
    const format = spec.template_format ?? "handlebars";
    const all = templatesOf(spec);
    const withProse = all.filter(({ text }) => /\p{L}/u.test(replaceTags(text, format, () => "")));
    const [template] = rotated(withProse.length > 0 ? withProse : all.slice(0, 1), this.rewrites);
    const failures = this.failuresIn(batch);
    if (!template || failures.length === 0) return undefined;

    const request = { template: template.text, format, failures, attempt: ++this.rewrites };
    const step = `rewrite ${request.attempt}`;
    const result = await this.ask(request);
    if (!result) return undefined;
    const text = result.status === "error" ? { fault: result.failures.join(" ") } : readRewrite(result, request);
    this.misses = typeof text === "string" && text !== template.text ? 0 : this.misses + 1;
    if (typeof text !== "string") return { step, ...text, isProviderFault: result.isProviderFault };
    template.replace(text);
    return { step, spec };
  }
}
