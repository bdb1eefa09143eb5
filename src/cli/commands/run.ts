import { text as readText } from "node:stream/consumers";
import { Engine } from "../../engine/engine.js";
import { Hydrator } from "../../engine/hydrator.js";
import type { GenerationChunk, GenerationResult } from "../../engine/types.js";
import { printable } from "../../support/wording.js";
import { EXIT, type ExitCode, UsageError } from "../command.js";
import type { JsonFlag, ProviderFlags, RegistryFlags, StateFlags } from "../flags.js";
import { print, printJson, printLine, printProblem } from "../output.js";
import { providerFrom, warnUnsupported } from "../provider.js";
import { openRegistry } from "../registry.js";
import { hydrateOptions, readState } from "../state.js";

type Flags = RegistryFlags & StateFlags & ProviderFlags & JsonFlag & { input?: string; buffer?: boolean };

/** A model's text must not steer a terminal. A pipe gets it as it is. */
const shown = (text: string): string => (process.stdout.isTTY ? text.replace(/[^\n\t]+/g, printable) : text);

async function printStream(chunks: AsyncIterable<GenerationChunk>): Promise<GenerationResult> {
  let streamed = "";
  try {
    for await (const { delta, result } of chunks) {
      print(shown(delta));
      streamed += delta;
      if (!result) continue;
      if (streamed && !streamed.endsWith("\n")) print("\n");
      if (result.accepted && result.text !== streamed.trim())
        printProblem("warning", "The output policy changes this answer.", "Pass --buffer for the cleaned text.");
      return result;
    }
    throw new Error("The engine's stream gave no result.");
  } catch (error) {
    if (streamed) print("\n");
    throw error;
  }
}

function printFindings({ accepted, reason, verdicts, finishReason }: GenerationResult): void {
  for (const verdict of verdicts) if (verdict.reason && !verdict.rejects) printProblem("warning", verdict.reason);
  if (finishReason === "length") printProblem("warning", "The answer stops at the token limit.", "Raise max_tokens.");
  if (!accepted) printProblem("error", `The answer is rejected: ${reason}`);
}

export async function run(flags: Flags, taskType: string): Promise<ExitCode> {
  if (flags.input === "-" && [flags.pack, flags.state, ...(flags.vars ?? [])].includes("-"))
    throw new UsageError("Only one flag can read standard input.");
  const options = hydrateOptions(flags);
  const registry = await openRegistry(flags, taskType);
  const settings = new Hydrator(registry, taskType).settings(options);
  const provider = providerFrom(flags, settings);
  if (!settings.model && provider.name !== "mock") throw new UsageError("No model is named.", "Pass --model.");
  const engine = new Engine(registry, { prompt: taskType, provider, onUnsupported: warnUnsupported });
  const state = await readState(flags, registry.pack, taskType);
  const call = { ...options, input: flags.input === "-" ? await readText(process.stdin) : flags.input };

  const result = await (flags.json || flags.buffer ? engine.run(state, call) : printStream(engine.stream(state, call)));
  if (flags.json) printJson(result);
  else {
    if (flags.buffer && result.accepted && result.text) print(`${shown(result.text)}\n`);
    for (const toolCall of result.toolCalls)
      printLine(`[tool call] ${toolCall.name} ${JSON.stringify(toolCall.arguments)}`);
  }
  printFindings(result);
  return result.accepted ? EXIT.ok : EXIT.failed;
}
