import { dotpromptFormat } from "./dotprompt/index.js";
import type { SourceFormat } from "./format.js";
import { githubModelsFormat } from "./github-models/index.js";
import { librettoFormat } from "./libretto.js";
import { manifestFormat } from "./manifest.js";
import { markdownFormat } from "./markdown.js";
import { promptdbFormat } from "./promptdb/index.js";
import { promptyFormat } from "./prompty/index.js";
import { templateExportFormat } from "./template-export.js";
import { textFormat } from "./text.js";

/** The first that matches reads a source. Our own two take whatever is left, so they come last. */
export const FORMATS: SourceFormat[] = [
  promptdbFormat,
  promptyFormat,
  librettoFormat,
  templateExportFormat,
  dotpromptFormat,
  githubModelsFormat,
  textFormat,
  manifestFormat,
  markdownFormat,
];
