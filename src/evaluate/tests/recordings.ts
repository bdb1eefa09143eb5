import { PromptPackError } from "../../runtime/error.js";
import { isRecord, own } from "../../runtime/values.js";
import type { Answer, AnswerStore, RequestKey } from "./answer-cache.js";
import { fullName, isSameModel } from "./models.js";
import type { ModelName, TestResult } from "./types.js";

export const RECORDINGS_FILE = "promptpack.recordings.json";
const FORMAT = 1;

export interface RecordedModel extends ModelName {
  judge?: ModelName;
  /** Some of its tests could not be recorded, so a replay leaves it out unless it is named. */
  partial?: true;
}

interface Recording {
  /** The test that it was made for, for whoever reviews the file. */
  test: string;
  provider: string;
  /** The models whose runs need it. A judge's answer may serve several. */
  owners: Set<RecordedModel>;
  /** One for each attempt. */
  responses: Answer["response"][];
}

/** In the file, `models` is left out if it is just the file's first. */
type StoredRecording = Omit<Recording, "owners"> & { models?: string[] };

export interface RecordedRun {
  models: RecordedModel[];
  results: TestResult[];
  /** Every test was run, so what no test asked for can go. */
  isWhole: boolean;
}

const isListOf = (value: unknown, fits: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(fits);

function isRecording(value: unknown): boolean {
  const responses = own(value, "responses");
  return (
    isListOf(responses, (response) => typeof own(response, "text") === "string") &&
    own(responses, "0") !== undefined &&
    isListOf(own(value, "models") ?? [], (name) => typeof name === "string")
  );
}

/** A file of one model names no provider, but its answers do. */
function onlyModel(model: unknown, recordings: StoredRecording[]): RecordedModel[] {
  if (recordings.length === 0) return [];
  const providers = [...new Set(recordings.map(({ provider }) => provider))];
  return [
    {
      provider: providers.length === 1 ? providers[0] : undefined,
      model: typeof model === "string" ? model : undefined,
    },
  ];
}

/** Answers by the hash of their request, so that a test needs no key and notices a changed prompt. */
export class Recordings implements AnswerStore {
  models: RecordedModel[];
  /** The tests that were answered by a recording which does not say in which order their schemas' keys were. */
  readonly replayedWithoutOrder = new Set<string>();
  /** By hash, one for each provider. */
  private readonly entries = new Map<string, Recording[]>();

  /** `stored` is a file's parsed JSON, and `file` what an error calls it. */
  constructor(stored: unknown = { format: FORMAT, requests: {} }, file = "This file") {
    const { format, requests, model, models } = isRecord(stored) ? stored : {};
    if (typeof format === "number" && format > FORMAT) {
      throw new PromptPackError("evaluation-invalid", `${file} has format ${format}. Upgrade promptpack to read it.`);
    }
    const isSound =
      isRecord(requests) && Object.values(requests).every(isRecording) && isListOf(models ?? [], isRecord);
    if (format !== FORMAT || !isSound) {
      throw new PromptPackError(
        "evaluation-invalid",
        `${file} holds no recordings of promptpack test, or damaged ones. Restore it, or delete it and record again.`,
      );
    }
    const recordings = requests as Record<string, StoredRecording>;
    this.models = (models as RecordedModel[] | undefined) ?? onlyModel(model, Object.values(recordings));
    for (const [id, { test, provider, models: names, responses }] of Object.entries(recordings)) {
      const owners = names ? this.models.filter((one) => names.includes(fullName(one))) : this.models.slice(0, 1);
      const [hash = id] = id.split("@");
      const recording = { test, provider, owners: new Set(owners), responses };
      this.entries.set(hash, [...(this.entries.get(hash) ?? []), recording]);
    }
  }

  /** Those that a replay asks for. */
  get replayedModels(): RecordedModel[] {
    const whole = this.models.filter(({ partial }) => !partial);
    return whole.length > 0 ? whole : this.models;
  }

  /** For a replay, in which the nearest answer is better than none. */
  find({ hash, unordered, attempt }: RequestKey, provider: string | undefined): Answer | undefined {
    const exact = this.recordingOf(hash, provider);
    const recording = exact ?? this.recordingOf(unordered, provider);
    const response = recording?.responses[attempt] ?? recording?.responses.at(-1);
    if (!recording || !response) return undefined;
    if (!exact) this.replayedWithoutOrder.add(recording.test);
    return { provider: recording.provider, response };
  }

  /** For a run that can ask a model for the rest. */
  get exactAnswers(): AnswerStore {
    return {
      find: ({ hash, attempt }, provider) => {
        const recording = this.recordingOf(hash, provider);
        const response = recording?.responses[attempt];
        return recording && response && { provider: recording.provider, response };
      },
    };
  }

  /** Takes in a run's answers. A run that failed in part must not cost the answers that replayed before it. */
  record({ models, results, isWhole }: RecordedRun): void {
    const renewed = new Set<Recording>();
    for (const [index, tested] of models.entries()) {
      const own = results.filter(({ modelIndex }) => modelIndex === index);
      if (own.every(({ exchanges }) => exchanges.length === 0)) continue;
      const hasErrors = own.some(({ status }) => status === "error");
      const owner = this.enrol(tested, hasErrors);
      if (isWhole && !hasErrors) for (const { owners } of this.all()) owners.delete(owner);
      for (const result of own) this.keepAnswers(result, owner, renewed);
    }
  }

  /** Drops every other model, with its answers. */
  keepOnly(models: ModelName[]): void {
    this.models = this.models.filter((one) => models.some((kept) => isSameModel(one, kept)));
  }

  toText(): string {
    const { models } = this;
    const entries = [...this.entries].flatMap(([hash, recordings]) =>
      recordings
        .filter(({ owners }) => models.some((one) => owners.has(one)))
        .map(({ test, provider, owners, responses }, index) => {
          const needing = models.filter((one) => owners.has(one));
          const names = needing.at(-1) === models[0] ? undefined : needing.map(fullName);
          return { id: index === 0 ? hash : `${hash}@${provider}`, test, provider, models: names, responses };
        }),
    );
    entries.sort((first, second) => (first.test + first.id < second.test + second.id ? -1 : 1));
    const isPlain = models.length <= 1 && !models[0]?.judge && !models[0]?.partial;
    const requests = Object.fromEntries(entries.map(({ id, ...recording }) => [id, recording]));
    const stored = { format: FORMAT, model: models[0]?.model, models: isPlain ? undefined : models, requests };
    return `${JSON.stringify(stored, null, 2)}\n`;
  }

  private all(): Recording[] {
    return [...this.entries.values()].flat();
  }

  private recordingOf(hash: string, provider: string | undefined): Recording | undefined {
    return this.entries.get(hash)?.find((recording) => provider === undefined || recording.provider === provider);
  }

  private enrol({ provider, model, judge }: RecordedModel, hasErrors: boolean): RecordedModel {
    const known = this.models.find((one) => isSameModel(one, { provider, model }));
    const owner = known ?? { provider, model, partial: this.models.length > 0 || undefined };
    if (!known) this.models.push(owner);
    if (!known || !hasErrors) Object.assign(owner, { provider, judge });
    if (!hasErrors) owner.partial = undefined;
    return owner;
  }

  private keepAnswers({ prompt, name, exchanges }: TestResult, owner: RecordedModel, renewed: Set<Recording>): void {
    const test = `${prompt}: ${name}`;
    for (const { key, provider, response } of exchanges) {
      // If it stayed, it would go on answering for every other order.
      const withoutOrder = key.unordered === key.hash ? undefined : this.recordingOf(key.unordered, provider);
      if (withoutOrder?.test === test) withoutOrder.owners.delete(owner);
      let recording = this.recordingOf(key.hash, provider);
      if (!recording) {
        recording = { test, provider, owners: new Set(), responses: [] };
        this.entries.set(key.hash, [...(this.entries.get(key.hash) ?? []), recording]);
      }
      if (!renewed.has(recording)) Object.assign(recording, { test, responses: [] });
      renewed.add(recording);
      recording.responses[key.attempt] = response;
      recording.owners.add(owner);
    }
  }
}
