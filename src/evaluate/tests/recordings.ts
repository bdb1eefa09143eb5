import type { Provider, ProviderRequest, ProviderResponse } from "../../engine/providers/provider.js";
import { PromptPackError } from "../../runtime/error.js";
import { canonicalHash } from "../../runtime/integrity.js";
import { isRecord, own } from "../../runtime/values.js";

export const RECORDINGS_FILE = "promptpack.recordings.json";
const FORMAT = 1;

interface Recording {
  /** The test that it was made for, for whoever reviews the file. */
  test: string;
  provider: string;
  /** One for each attempt. */
  responses: Omit<ProviderResponse, "raw">[];
}

interface RequestHashes {
  hash: string;
  /** Blind to the order of keys in schemas. Stored files may hold a request under this hash. */
  unordered: string;
}

/** Who is asked, and how patiently, does not change what is asked. */
async function hashesOf({ model, prompt, settings }: ProviderRequest): Promise<RequestHashes> {
  const { messages, tools, toolPolicy, outputSchema } = prompt;
  const sampling = { ...settings, timeout_ms: undefined };
  const asked = JSON.parse(JSON.stringify({ model, messages, tools, toolPolicy, outputSchema, sampling }));
  const unordered = await canonicalHash(asked);
  const schemas = [outputSchema, ...(tools ?? []).map(({ parameters }) => parameters)].filter(isRecord);
  // As text, the schemas keep their order through canonical JSON.
  const hash = schemas.length > 0 ? await canonicalHash([unordered, JSON.stringify(schemas)]) : unordered;
  return { hash, unordered };
}

const isRecording = (value: unknown): boolean => {
  const responses = own(value, "responses");
  return (
    Array.isArray(responses) &&
    responses.length > 0 &&
    responses.every((response) => typeof own(response, "text") === "string")
  );
};

/** Answers by the hash of their request, so that a test needs no key and notices a changed prompt. */
export class Recordings {
  /** The model that was asked for when recording, which a replay asks for again. */
  model: string | undefined;
  /** The tests that were answered by a recording which does not say in which order their schemas' keys were. */
  readonly replayedWithoutOrder = new Set<string>();
  private readonly entries = new Map<string, Recording>();
  private readonly used = new Set<string>();

  /** `stored` is a file's parsed JSON, and `file` what an error calls it. */
  constructor(stored: unknown = { format: FORMAT, requests: {} }, file = "This file") {
    const { format, requests, model } = isRecord(stored) ? stored : {};
    if (typeof format === "number" && format > FORMAT) {
      throw new PromptPackError("evaluation-invalid", `${file} has format ${format}. Upgrade promptpack to read it.`);
    }
    if (format !== FORMAT || !isRecord(requests) || !Object.values(requests).every(isRecording)) {
      throw new PromptPackError(
        "evaluation-invalid",
        `${file} holds no recordings of promptpack test, or damaged ones. Restore it, or delete it and record again.`,
      );
    }
    for (const [hash, recording] of Object.entries(requests)) this.entries.set(hash, recording as Recording);
    this.model = typeof model === "string" ? model : undefined;
  }

  /** A provider for one test, which answers as the model did. Its name becomes that of the provider that was recorded. */
  replaying(): Provider {
    const attempts = new Map<string, number>();
    const provider = {
      name: "recordings",
      generate: async (request: ProviderRequest): Promise<ProviderResponse> => {
        const { hash, unordered } = await hashesOf(request);
        const recording = this.entries.get(hash) ?? this.entries.get(unordered);
        const attempt = attempts.get(hash) ?? 0;
        const response = recording?.responses[attempt] ?? recording?.responses.at(-1);
        if (!recording || !response) {
          const message =
            "No response is recorded for this request, so the prompt, the test or the model is new or has changed. Run with --provider and --record.";
          throw new PromptPackError("evaluation-invalid", message);
        }
        if (!this.entries.has(hash)) this.replayedWithoutOrder.add(recording.test);
        attempts.set(hash, attempt + 1);
        provider.name = recording.provider;
        return structuredClone(response);
      },
    };
    return provider;
  }

  /** A provider for one test, which asks the real one and keeps its answers. */
  recording(provider: Provider, test: string): Provider {
    const made = new Map<string, Recording>();
    return {
      name: provider.name,
      generate: async (request, context) => {
        const { hash, unordered } = await hashesOf(request);
        const response = await provider.generate(request, context);
        const { raw: _raw, ...kept } = response;
        const recording = made.get(hash) ?? { test, provider: provider.name ?? "custom", responses: [] };
        recording.responses.push(kept);
        made.set(hash, recording);
        // If it stayed, it would go on answering for every other order.
        if (this.entries.get(unordered)?.test === test) this.entries.delete(unordered);
        this.entries.set(hash, recording);
        this.used.add(hash);
        return response;
      },
    };
  }

  get hasNewAnswers(): boolean {
    return this.used.size > 0;
  }

  get hasOldAnswers(): boolean {
    return this.entries.size > this.used.size;
  }

  /** Drops what this run did not record. Only right after every test has been run. */
  prune(): void {
    for (const hash of this.entries.keys()) if (!this.used.has(hash)) this.entries.delete(hash);
  }

  toText(): string {
    const entries = [...this.entries].sort(([a, first], [b, second]) => (first.test + a < second.test + b ? -1 : 1));
    return `${JSON.stringify({ format: FORMAT, model: this.model, requests: Object.fromEntries(entries) }, null, 2)}\n`;
  }
}
