import { cut } from "../../../../engine/characters.js";
import type { PromptTest } from "../../../../format/index.js";
import { parseJson, unlessEmpty } from "../../../../runtime/objects.js";
import { promptState, route, seed } from "../../state/inputs.js";
import type { AnswerTurn, Turn } from "../../state/playground.js";
import { unlessBlank } from "../sections/edits.js";
import { messagesOf, upToLastQuestion } from "./turns.js";

/** An answer up to this length is a label or a figure, which the next answer should have word for word. */
const LONGEST_LABEL = 30;
const LONGEST_NAME = 50;

/** The form's values, as a test has them. */
export function currentInputs(): NonNullable<AnswerTurn["given"]> {
  const { vars = {}, ...choices } = promptState.value;
  return { vars: unlessBlank(vars), state: unlessBlank(choices), route: route.value, seed: seed.value || undefined };
}

/** A model seldom repeats a sentence, so a judge compares longer answers. */
function expectationOf({ text, result, status }: AnswerTurn): PromptTest["response"] {
  const isWanted = status === "edited" || (result?.accepted && result.toolCalls.length === 0);
  if (text === "" || !isWanted) return {};
  const json = parseJson(text);
  if (typeof json === "object" && json !== null) return { equals_json: json };
  if (text.length <= LONGEST_LABEL && !text.includes("\n")) return { contains: text };
  return { rubric: `The answer agrees in substance with this one:\n${text}` };
}

/** A test of a thread's last exchange. What came before is its history, and the results that the user gave are its script. */
export function testOf(thread: Turn[]): PromptTest {
  const asked = upToLastQuestion(thread);
  const question = asked.at(-1);
  const exchange = thread.slice(asked.length);
  const answers = exchange.filter((turn) => turn.role === "assistant");
  const calls = answers.flatMap(({ result }) => result?.toolCalls ?? []);
  const results = exchange.filter((turn) => turn.role === "tool");
  const last = answers.at(-1);
  return {
    name: question ? cut(question.text.trim().replace(/\s+/g, " "), LONGEST_NAME).trim() : "the prompt alone",
    history: unlessEmpty(messagesOf(asked.slice(0, -1))),
    input: question?.text,
    // As text, a result reaches the model just as it did here. A tool's entries are used in their order.
    tool_results: unlessEmpty(results.map(({ name, text }) => ({ name, result: text }))),
    response: {
      calls_tools: unlessEmpty([...new Set(calls.map(({ name }) => name))]),
      ...(last && expectationOf(last)),
    },
  };
}
