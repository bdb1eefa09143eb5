/** Something in a prompt that the provider's request has no place for. */
export interface Unsupported {
  /** The adapter's name, such as `toAnthropic`. */
  adapter: string;
  /** Where it is, such as `parameters.top_k` or `messages[2].name`. */
  path: string;
  message: string;
}

export interface AdapterOptions<Model = string> {
  model: Model;
  /** The user's turn, which follows the prompt's messages: a string, or messages in any shape that history takes. */
  input?: string | readonly object[];
  /** Wins over the prompt's `max_tokens`. */
  maxTokens?: number;
  /** For OpenAI's strict mode: an optional argument of a tool becomes required, and the model sends null for none. */
  strictTools?: boolean;
  /** Hears of each thing that the provider cannot take, which the request then goes without. The default throws. */
  onUnsupported?: (unsupported: Unsupported) => void;
}
