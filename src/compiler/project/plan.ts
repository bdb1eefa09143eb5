import type { Config } from "../../format/index.js";
import type { Place } from "../diagnostics/place.js";
import type { Entry } from "../formats/entries.js";
import type { Include } from "./sources.js";

/** What a config, or the lack of one, says about one pack. */
export interface Plan {
  config: Config;
  placeOf(field: keyof Config): Place;
  /** Without this, the default folders. */
  include?: Include[];
  /** Prompts and tools that the config itself holds. */
  entries?: Entry[];
  /** Where the pack goes, unless the config has `out`. */
  outFolder: string;
  /** A config that someone in a folder without sources may have meant. */
  configAbove?: string;
}
