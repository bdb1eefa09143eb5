import { Engine } from "../../engine/engine.js";
import type { Provider } from "../../engine/providers/provider.js";
import type { Judge } from "../../format/index.js";
import { Registry } from "../../runtime/registry.js";

const judgePack = (): Registry =>
  new Registry({ prompts: { judge: { version: "1.0.0", system_template: "{{first}}" } } });

/** Asks a model about an answer. Gives a sentence if the first choice that its reply holds is not one that passes. */
export async function judgeFailures(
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
