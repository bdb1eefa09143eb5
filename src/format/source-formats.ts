/** The formats that a config's `formats` and `--from` can name. */
export const SOURCE_FORMATS = ["promptpack", "dotprompt", "prompty", "github-models", "text"] as const;

export type SourceFormatName = (typeof SOURCE_FORMATS)[number];

/**
 * A hub has no config, so this file among a version's sources says which formats were chosen for the others.
 * A hub that is too old for it refuses its `kind`, rather than read them in another format.
 */
export const FORMATS_FILE = "promptpack.formats.json";

/**
 * A hub runs no code of its users', so this file among a version's sources holds what their references gave when it was
 * published. A hub that is too old for it refuses its `kind`.
 */
export const SCHEMAS_FILE = "promptpack.schemas.json";
