/** The formats that a config's `formats` and `--from` can name. */
export const SOURCE_FORMATS = ["promptpack", "dotprompt", "prompty", "github-models", "text"] as const;

export type SourceFormatName = (typeof SOURCE_FORMATS)[number];
