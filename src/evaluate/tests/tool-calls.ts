import type { ToolCall } from "../../engine/providers/provider.js";
import type { GenerationResult, RunOptions } from "../../engine/types.js";
import type { ExpectedCall, ScriptedResult } from "../../format/index.js";
import { quote } from "../../support/wording.js";
import { pathDifferences } from "./json-assertions.js";

/** Those that a script answered, and then those of the last answer. */
export const callsOf = ({ toolResults, toolCalls }: GenerationResult): ToolCall[] =>
  [...toolResults, ...toolCalls].map((call) => ({ id: call.id, name: call.name, arguments: call.arguments }));

/** Functions for the engine that answer as a test's `tool_results` say. `failures` gains each call that none fits. */
export function scriptedTools(script: ScriptedResult[] = []): { execute: RunOptions["execute"]; failures: string[] } {
  const used = new Set<ScriptedResult>();
  const failures: string[] = [];
  const answer = (name: string, given: unknown): unknown => {
    const fitting = script.filter((one) => one.name === name && pathDifferences(given, one.arguments).length === 0);
    const entry = fitting.find((one) => !used.has(one)) ?? fitting.at(-1);
    if (entry) used.add(entry);
    else failures.push(`No entry of tool_results fits the call to ${name} with ${quote(given)}.`);
    return entry ? entry.result : "Error: there is no result for these arguments.";
  };
  const functions = script.map(({ name }) => [name, (given: unknown) => answer(name, given)]);
  return { execute: Object.fromEntries(functions), failures };
}

/** The order of the calls does not count, and neither does a call that broke its schema. */
export function callFailures(result: GenerationResult, expected: (string | ExpectedCall)[] = []): string[] {
  const all = [...result.toolResults, ...result.toolCalls];
  return expected.flatMap((item) => {
    const { name, arguments: wanted } = typeof item === "string" ? { name: item, arguments: undefined } : item;
    const problems = all
      .filter((call) => call.name === name)
      .map((call) =>
        "error" in call && call.error ? [`failed: ${call.error}`] : pathDifferences(call.arguments, wanted),
      )
      .sort((first, second) => first.length - second.length);
    const [nearest] = problems;
    return nearest?.map((phrase) => `The call to ${name} ${phrase}.`) ?? `The response does not call ${name}.`;
  });
}
