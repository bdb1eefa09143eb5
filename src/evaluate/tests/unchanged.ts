import { Hydrator } from "../../engine/hydrator.js";
import { extensionOf } from "../../runtime/pack.js";
import { own } from "../../runtime/values.js";
import { AnswerCache, type RequestKey } from "./answer-cache.js";
import { runTests } from "./runner.js";
import type { RunnerOptions, TestCase, TestResult } from "./types.js";

/** The cells that no model needs to be asked about, because both versions would do the same with any answer. */
export interface Unchanged {
  hasCell(result: TestResult): boolean;
  /** Whether only such cells start with this request. */
  hasRequest(key: RequestKey): boolean;
}

interface Opening {
  hash: string;
  /** The request, with all that decides what becomes of its answer. */
  fingerprint: string;
}

export const cellId = ({ caseIndex, modelIndex }: Pick<TestResult, "caseIndex" | "modelIndex">): string =>
  `${caseIndex} ${modelIndex}`;

function rulesOf({ registry, taskType, test }: TestCase, model: string | undefined): unknown[] {
  const { pack } = registry;
  const hydrator = new Hydrator(registry, taskType);
  const options = { route: test.route, model };
  const prompt = own(pack.prompts, taskType);
  const extension = extensionOf(pack);
  return [
    hydrator.settings(options),
    hydrator.outputPolicy(options),
    prompt?.validators,
    [pack, prompt, extension, own(extension?.prompts, taskType)].map((owner) => owner?.evals),
  ];
}

/** Each cell's first request. The runner makes it, so it is the real one, but a blank answers it and nothing is checked. */
async function openingsOf(cases: TestCase[], { models, renderOnly }: RunnerOptions): Promise<Map<string, Opening>> {
  const cache = new AnswerCache([{ find: () => ({ provider: "none", response: { text: "" } }) }]);
  const unchecked = cases.map((one) => ({
    ...one,
    checks: undefined,
    test: { ...one.test, response: one.test.response && { evals: false } },
  }));
  const openings = new Map<string, Opening>();
  for (const result of await runTests(unchecked, { models, renderOnly, cache, onUnsupported: () => {} })) {
    const [first] = result.exchanges;
    const testCase = cases[result.caseIndex];
    if (!first || !testCase) continue;
    const { hash } = first.key;
    openings.set(cellId(result), { hash, fingerprint: JSON.stringify([hash, rulesOf(testCase, first.request.model)]) });
  }
  return openings;
}

/** `oldCases` has the same cases in the same order. */
export async function findUnchanged(
  cases: TestCase[],
  oldCases: TestCase[],
  options: RunnerOptions,
): Promise<Unchanged> {
  const news = await openingsOf(cases, options);
  const olds = await openingsOf(oldCases, options);
  const cells = new Set([...news.keys()].filter((id) => news.get(id)?.fingerprint === olds.get(id)?.fingerprint));
  const hashes = new Set([...cells].map((id) => news.get(id)?.hash));
  for (const [id, { hash }] of [...news, ...olds]) if (!cells.has(id)) hashes.delete(hash);
  return {
    hasCell: (result) => cells.has(cellId(result)),
    hasRequest: ({ hash }) => hashes.has(hash.replace(/#\d+$/, "")),
  };
}
