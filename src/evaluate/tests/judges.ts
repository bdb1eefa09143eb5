import { Engine } from "../../engine/engine.js";
import type { Settings } from "../../engine/hydrator.js";
import type { Provider, ToolCall } from "../../engine/providers/provider.js";
import type { Judge, PromptTest } from "../../format/index.js";
import { Registry } from "../../runtime/registry.js";
import { judgeCriteria } from "../score/judge.js";
import { type Asker, NotRecorded } from "./asker.js";
import { scoreFailure } from "./assertions.js";
import { parseModelName } from "./models.js";
import type { TestedModel } from "./types.js";

type Expected = NonNullable<PromptTest["response"]>;

interface Answered {
  question: string;
  text: string;
  calls: ToolCall[];
}

interface Bench {
  asker: Asker;
  tested: TestedModel;
  settings: Settings;
  signal: AbortSignal | undefined;
}

const DEFAULT_RUBRIC_SCORE = 0.7;

const judgePack = (): Registry =>
  new Registry({ prompts: { judge: { version: "1.0.0", system_template: "{{first}}" } } });

/** Asks a model about an answer. Gives a sentence if the first choice that its reply holds is not one that passes. */
async function choiceFailures(
  { name = "judge", system, prompt, choices }: Judge,
  answer: string,
  provider: Provider,
  model: string | undefined,
): Promise<string[]> {
  const question = prompt.join(answer.trim());
  // Without an input, the engine sends a lone template as the user's turn.
  const { text } = await new Engine(judgePack(), { provider }).run(
    { vars: { first: system ?? question } },
    { model, input: system === undefined ? undefined : question },
  );
  const choice = choices.find((candidate) => text.toLowerCase().includes(candidate.text.toLowerCase()));
  if (choice?.passes) return [];
  const judge = `The judge ${JSON.stringify(name)}`;
  return [
    choice
      ? `${judge} chose ${JSON.stringify(choice.text)}.`
      : `${judge} named none of its choices. Its reply ends: ${JSON.stringify(text.slice(-120))}`,
  ];
}

async function verdicts(expected: Expected, question: string, answer: string, bench: Bench): Promise<string[]> {
  const { asker, tested, settings, signal } = bench;
  const named = tested.judge ?? (expected.judge_model ? parseModelName(expected.judge_model) : undefined);
  const judge = asker.provider("judge", named?.provider ?? tested.provider, settings);
  const provider: Provider = {
    ...judge,
    generate: (request, context) =>
      judge.generate({ ...request, signal: AbortSignal.any([request.signal ?? [], signal ?? []].flat()) }, context),
  };
  const failures: string[] = [];
  if (expected.rubric) {
    const { scorer } = judgeCriteria({ rubric: expected.rubric, provider, model: named?.model ?? settings.model });
    const least = expected.min_rubric_score ?? DEFAULT_RUBRIC_SCORE;
    failures.push(...scoreFailure("rubric", await scorer(question, answer), least));
  }
  for (const one of expected.judges ?? []) {
    const model = named?.model ?? tested.model ?? one.model ?? settings.model;
    failures.push(...(await choiceFailures(one, answer, provider, model)));
  }
  return failures;
}

/** Asks the test's rubric and judges about an answer. They see its tool calls too. */
export async function judgedFailures(expected: Expected, answered: Answered, bench: Bench): Promise<string[]> {
  if (!expected.rubric && !expected.judges) return [];
  const { question, text, calls } = answered;
  const lines = calls.map((call) => `[Calls the tool ${call.name} with ${JSON.stringify(call.arguments)}]`);
  try {
    return await verdicts(expected, question, [...lines, text].filter(Boolean).join("\n"), bench);
  } catch (error) {
    // Stored recordings may hold a judge that saw only the text.
    if (error instanceof NotRecorded && calls.length > 0 && text !== "")
      return verdicts(expected, question, text, bench);
    throw error;
  }
}
