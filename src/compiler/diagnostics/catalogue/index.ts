import * as rules from "../../check/rules/index.js";
import type { CatalogueEntry } from "../finding.js";
import * as declarations from "./declarations.js";
import * as dialects from "./dialects.js";
import * as dotprompt from "./dotprompt.js";
import * as files from "./files.js";
import * as fragments from "./fragments.js";
import * as githubModels from "./github-models.js";
import * as manifests from "./manifests.js";
import * as generated from "./module.js";
import * as packs from "./packs.js";
import * as project from "./project.js";
import * as publishing from "./publishing.js";
import * as references from "./references.js";
import * as sections from "./sections.js";
import * as templates from "./templates.js";
import * as variables from "./variables.js";

/** Every diagnostic, under the heading that it has on the reference page. */
export const CATALOGUE: Record<string, CatalogueEntry[]> = {
  Project: Object.values(project),
  Files: Object.values(files),
  Manifests: Object.values(manifests),
  Templates: Object.values(templates),
  "Jinja2, Mustache and Prompty": Object.values(dialects),
  Fragments: Object.values(fragments),
  Sections: Object.values(sections),
  Variables: Object.values(variables),
  "Tools and references": Object.values(references),
  "Providers, workflows and governance": Object.values(declarations),
  dotprompt: Object.values(dotprompt),
  "GitHub Models": Object.values(githubModels),
  Modules: Object.values(generated),
  Rules: Object.values(rules).map(({ warning }) => warning),
  Publishing: Object.values(publishing),
  Packs: Object.values(packs),
};
