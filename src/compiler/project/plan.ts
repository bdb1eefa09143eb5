import type { Config } from "../../format/index.js";
import type { Place } from "../diagnostics/place.js";
import type { Entry } from "../formats/entries.js";
import type { FormatChoice } from "./format-choice.js";
import type { Include } from "./includes.js";

/** What a config, or the lack of one, says about one pack. */
export interface Plan {
  config: Config;
  placeOf(field: keyof Config): Place;
  /** Without this, the default folders. */
  include?: Include[];
  /** What `formats` and `--from` say. */
  formatOf?: FormatChoice;
  /** Prompts and tools that the config itself holds. */
  entries?: Entry[];
  /** Where the pack goes, unless the config has `out`. */
  outFolder: string;
  /** A config that someone in a folder without sources may have meant. */
  configAbove?: string;
}
