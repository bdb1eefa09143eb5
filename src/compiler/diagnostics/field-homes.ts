/** Fields that other tools keep at the top, by the field that holds them here. */
const HOMES = {
  parameters: [
    "temperature",
    "max_tokens",
    "top_p",
    "top_k",
    "frequency_penalty",
    "presence_penalty",
    "stop",
    "seed",
    "reasoning",
    "provider_options",
  ],
  generation: ["model", "provider"],
  metadata: ["tags", "author", "owner", "domain", "language", "title"],
};

/** The one of `names` under which a field belongs. */
export const homeOfField = (name: string, names: string[]): string | undefined =>
  Object.entries(HOMES).find(([field, held]) => names.includes(field) && held.includes(name))?.[0];
