import type { Settings } from "../../engine/hydrator.js";
import { PROVIDER_NAMES } from "../../engine/providers/index.js";
import type { Provider } from "../../engine/providers/provider.js";
import { fullName, parseModelName } from "../../evaluate/tests/models.js";
import type { Recordings } from "../../evaluate/tests/recordings.js";
import type { Prices, TestedModel } from "../../evaluate/tests/types.js";
import { quote, suggest } from "../../support/wording.js";
import { UsageError } from "../command.js";
import type { MatrixFlags } from "../flags.js";
import { providerFrom } from "../provider.js";

export interface Matrix {
  models: TestedModel[];
  /** Providers are asked. Otherwise the recordings answer. */
  isLive: boolean;
}

type RunFlags = MatrixFlags & { record?: boolean; against?: string };

function pricesOf(flag: string): { name?: string; prices: Prices } {
  const [, name, input, output] = /^(?:(.+)=)?(\d*\.?\d+),(\d*\.?\d+)$/.exec(flag) ?? [];
  if (output) return { name, prices: [Number(input), Number(output)] };
  throw new UsageError(
    "--price takes two numbers.",
    "Give the dollars for a million input and output tokens, as in --price 2.5,10 or --price gpt-4o=2.5,10.",
  );
}

function withPrices(models: TestedModel[], flags: string[] = []): TestedModel[] {
  const given = flags.map(pricesOf);
  const namesOf = (one: TestedModel): string[] => [fullName(one), one.model ?? []].flat();
  const known = models.flatMap(namesOf);
  for (const { name } of given) {
    if (name !== undefined && !known.includes(name))
      throw new UsageError(`--price names ${quote(name)}, which is no model of this run.`, suggest(name, known));
  }
  return models.map((one) => {
    const own = given.findLast(({ name }) => name !== undefined && namesOf(one).includes(name));
    return { ...one, prices: (own ?? given.findLast(({ name }) => name === undefined))?.prices };
  });
}

function chosenModels(flags: RunFlags, recordings: Recordings): Matrix {
  const { provider, record = false } = flags;
  const names = [...new Set(flags.model)];
  const recorded = recordings.replayedModels;
  if (names.length === 0 && provider === undefined)
    return { models: recorded.length > 0 ? recorded : [{}], isLive: record };
  if (provider !== undefined) {
    // Recording again without --model renews what is there.
    const own = recorded.filter((one) => one.provider === provider);
    const renewed = own.length > 0 ? own : recorded.slice(0, 1);
    const kept =
      (record || flags.reuse || flags.against) && renewed.length > 0 ? renewed.map(({ model }) => model) : [undefined];
    return { models: (names.length > 0 ? names : kept).map((model) => ({ provider, model })), isLive: true };
  }
  // A gateway's model may itself be called "openai:gpt-4o".
  const recordedAs = (name: string): TestedModel[] => recordings.models.filter(({ model }) => model === name);
  const isLive = record || names.some((name) => recordedAs(name).length === 0 && parseModelName(name).provider);
  if (isLive) return { models: names.map(parseModelName), isLive };
  return { models: names.flatMap((model) => (recordedAs(model).length > 0 ? recordedAs(model) : { model })), isLive };
}

/** The models that the flags name, or else those that were recorded. */
export function matrixOf(flags: RunFlags, recordings: Recordings): Matrix {
  const { models, isLive } = chosenModels(flags, recordings);
  const judge = flags.judge === undefined ? undefined : parseModelName(flags.judge);
  const judged = models.map(({ provider, model, judge: recorded }) => ({ provider, model, judge: judge ?? recorded }));
  return { models: withPrices(judged, flags.price), isLive };
}

function addressOf(flag: string): { name?: string; url: string } {
  const [, name, url = flag] = /^([\w-]+)=(.*)$/s.exec(flag) ?? [];
  if (name === undefined || PROVIDER_NAMES.some((known) => known === name)) return { name, url };
  throw new UsageError(`--base-url names ${quote(name)}, which is no provider.`, suggest(name, PROVIDER_NAMES));
}

/** Makes each provider once. One provider's address and headers never reach another, whose key would go with them. */
export function connector(
  flags: MatrixFlags,
  models: TestedModel[],
): (name: string | undefined, settings: Settings) => Provider {
  const addresses = (flags.baseUrl ?? []).map(addressOf);
  const plain = addresses.findLast(({ name }) => name === undefined)?.url;
  const tested = [...new Set(models.map(({ provider }) => provider))];
  if (tested.length > 1 && plain !== undefined)
    throw new UsageError(
      "This run has several providers.",
      `Say whose address it is, as in --base-url ${tested[0]}=URL.`,
    );
  if (tested.length > 1 && flags.header?.length)
    throw new UsageError(
      "--header would go to several providers.",
      "Test and record each provider in a run of its own.",
    );

  const made = new Map<string | undefined, Provider>();
  return (named, settings) => {
    const name = named ?? settings.provider;
    const isTested = tested.includes(named);
    const baseUrl = addresses.findLast((address) => address.name === name)?.url ?? (isTested ? plain : undefined);
    const { proxy, header, maxTokensField } = flags;
    const own = isTested ? { header, maxTokensField } : {};
    const provider = made.get(name) ?? providerFrom({ provider: name, baseUrl, proxy, ...own });
    made.set(name, provider);
    return provider;
  };
}
