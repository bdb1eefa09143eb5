import { NormalRequest, textOf } from "../../adapters/normalize/request.js";
import { jsonText, recordOf, stringOf, type Turn } from "../../adapters/normalize/turn.js";
import { type Reasoning, withFields } from "../../adapters/settings.js";
import { unlessEmpty } from "../../runtime/objects.js";
import { own, type Values } from "../../runtime/values.js";
import { type Answer, listOf, numberOf } from "./answer.js";
import { writeChatMessage } from "./chat-answer.js";
import type { ProviderDescriptor } from "./descriptor.js";
import { bearer, Endpoint, environment, type HttpOptions } from "./endpoint.js";
import { HttpProvider, type Wire } from "./http-provider.js";
import { openAIWire } from "./openai.js";

export interface OllamaOptions extends HttpOptions {
  /** The default is `/api/chat`. */
  chatPath?: string;
  /** The default is OpenAI's shape if `chatPath` holds `/v1/`. */
  payloadShape?: "auto" | "ollama" | "openai";
}

const OPTION_NAMES = {
  temperature: "temperature",
  max_tokens: "num_predict",
  top_p: "top_p",
  top_k: "top_k",
  repeat_penalty: "repeat_penalty",
  frequency_penalty: "frequency_penalty",
  presence_penalty: "presence_penalty",
  stop: "stop",
  seed: "seed",
  reasoning: "reasoning",
} as const;

const DURATIONS = [
  ["total_ms", "total_duration"],
  ["load_ms", "load_duration"],
  ["prompt_eval_ms", "prompt_eval_duration"],
  ["eval_ms", "eval_duration"],
] as const;

function messageOf(turn: Turn, request: NormalRequest): object {
  request.refuseName(turn);
  const { thinking } = request.extras<{ thinking?: string }>(turn, "thinking");
  const images: string[] = [];
  const calls: object[] = [];
  for (const part of turn.parts) {
    request.extras(part);
    if (part.type === "media" && part.kind === "image" && "base64" in part.source) {
      if (part.detail) request.unsupported(part.path, "an image's detail");
      images.push(part.source.base64);
    } else if (part.type === "call")
      calls.push({ id: part.id, function: { name: part.name, arguments: request.argumentsOf(part) } });
    else if (part.type !== "text") request.unsupportedPart(part, turn);
  }
  return {
    role: turn.role,
    content: textOf(turn.parts.filter((part) => part.type === "text")),
    thinking,
    images: unlessEmpty(images),
    tool_calls: unlessEmpty(calls),
    tool_call_id: turn.result?.id,
    tool_name: turn.result?.name || undefined,
  };
}

/** A whole answer has the shape of a stream's last line. `/api/generate` and llama.cpp put the text elsewhere. */
function read(event: Values, answer: Answer): string {
  const { content, thinking, tool_calls } = recordOf(event.message);
  answer.extras.append("thinking", thinking || undefined);
  for (const call of listOf(tool_calls)) {
    const { name, arguments: given } = recordOf(own(call, "function"));
    const id = stringOf(own(call, "id"));
    answer.calls.push({ id, name: stringOf(name) ?? "", arguments: jsonText(given ?? "") });
  }
  if (event.done === true || event.stop === true) {
    answer.isComplete = true;
    answer.finishReason = event.done_reason === "length" ? "length" : "stop";
    answer.count({
      prompt_tokens: event.prompt_eval_count ?? event.tokens_evaluated,
      completion_tokens: event.eval_count ?? event.tokens_predicted,
    });
    for (const [name, field] of DURATIONS) {
      const nanoseconds = numberOf(event[field]);
      if (nanoseconds !== undefined) answer.timing[name] = nanoseconds / 1e6;
    }
  }
  return stringOf(content) || stringOf(event.response) || stringOf(event.content) || "";
}

/** Ollama takes an effort or a flag, and no budget. */
function thinkOf(reasoning: Reasoning | undefined, request: NormalRequest): boolean | string | undefined {
  if (typeof reasoning !== "number") return reasoning === "none" ? false : reasoning;
  request.refuseSetting("reasoning", "a limit on reasoning tokens");
  return true;
}

/** Ollama has no `tool_choice`. The nearest thing to a named choice is to offer that tool alone. */
function toolsOf(request: NormalRequest): object[] | undefined {
  const { tools, toolChoice, toolName, oneCallPerTurn } = request.toolbox();
  if (toolChoice === "required") request.unsupported("toolPolicy.tool_choice", "a demand for a tool call");
  if (oneCallPerTurn) request.unsupported("toolPolicy.max_tool_calls_per_turn", "a limit on tool calls");
  const offered = toolChoice === "none" ? [] : tools.filter(({ name }) => name === (toolName ?? name));
  return unlessEmpty(offered.map((tool) => ({ type: "function", function: tool })));
}

const CHAT = openAIWire("max_tokens");

/** `provider_options.ollama` holds in OpenAI's shape too, over `provider_options.openai`. */
const OPENAI: Wire = {
  ...CHAT,
  body: (prompt, options, stream) => ({
    ...withFields(CHAT.body(prompt, options, stream), prompt.parameters.provider_options?.ollama),
    stream,
  }),
};

const WIRE: Wire = {
  framing: "lines",
  body(prompt, options, stream) {
    const request = new NormalRequest("Ollama", prompt, options);
    const { reasoning, ...sampling } = request.parameters(OPTION_NAMES);
    const body = {
      model: request.checkedModel(options),
      messages: request.turns.map((turn) => messageOf(turn, request)),
      tools: toolsOf(request),
      format: request.outputSchema,
      think: thinkOf(reasoning, request),
      options: sampling,
    };
    return { ...withFields(body, request.providerOptions("ollama")), stream };
  },
  readWhole(body, answer) {
    if (body.choices) return OPENAI.readWhole(body, answer);
    const text = read(body, answer);
    answer.isComplete &&= [body.message, body.response, body.content].some((field) => field !== undefined);
    return text;
  },
  readEvent: read,
  message: writeChatMessage,
};

/** Ollama's own variable may leave out the scheme, and then the port too. */
function configuredUrl(): string | undefined {
  const host = environment("OLLAMA_URL") ?? environment("OLLAMA_HOST");
  return !host || host.includes("://") ? host : `http://${host}${/:\d+(\/|$)/.test(host) ? "" : ":11434"}`;
}

export class OllamaProvider extends HttpProvider {
  constructor(options: OllamaOptions = {}) {
    const { chatPath = environment("OLLAMA_CHAT_PATH") ?? "/api/chat", payloadShape = "auto" } = options;
    const path = chatPath.replace(/^\/?/, "/");
    const endpoint = new Endpoint(
      {
        name: "ollama",
        defaultUrl: "http://localhost:11434",
        configuredUrl: configuredUrl(),
        path: (base) => base + path,
        keyVariable: "OLLAMA_API_KEY",
        needsKey: false,
        headers: bearer,
      },
      options,
    );
    const isOpenAI = payloadShape === "auto" ? path.includes("/v1/") : payloadShape === "openai";
    super("ollama", endpoint, isOpenAI ? OPENAI : WIRE);
  }
}

export const ollama: ProviderDescriptor<OllamaOptions> = {
  name: "ollama",
  kind: "local",
  create: (options) => new OllamaProvider(options),
};
