import { posix } from "node:path";
import type { ArtifactKind, SourceFiles } from "../../client/api.js";
import { hubName } from "../../client/reference.js";
import type { Lockfile, Pack } from "../../format/index.js";
import { FORMATS_FILE, SCHEMAS_FILE } from "../../format/source-formats.js";
import type { Values } from "../../runtime/values.js";
import { type Files, memoryFiles, normalPath } from "../../support/files.js";
import { slug } from "../../support/slug.js";
import { listed, quote } from "../../support/wording.js";
import { build } from "../build.js";
import { objectDocument } from "../data/yaml.js";
import { optionInvalid } from "../diagnostics/catalogue/project.js";
import { toDiagnostics } from "../diagnostics/diagnostic.js";
import { type Finding, isError } from "../diagnostics/finding.js";
import type { Diagnostic } from "../diagnostics/types.js";
import { type Entry, type FragmentSource, fileOf, type PromptSource, pathInFragments } from "../formats/entries.js";
import { NO_ENVIRONMENT } from "../link/context.js";
import { withOrigins } from "../origins.js";
import type { FormatChoice } from "../project/format-choice.js";
import { pinnedFragments } from "../project/lockfile.js";
import { type FileCache, isSourceFile, loadFile } from "../project/read-file.js";
import { Sources } from "../project/sources.js";
import { readFormatsFile } from "./formats-file.js";
import { fragmentsAtPaths, mediaPathsOf } from "./needs.js";

/** A prompt's or a fragment's files, with all that they import. Nothing else is reachable from them. */
export interface Bundle {
  kind: Exclude<ArtifactKind, "pack">;
  name: string;
  files: SourceFiles;
  lock?: Lockfile;
}

export interface Opened {
  files: Files;
  sources: Sources;
  /** Absent if the files do not hold it. */
  subject?: PromptSource | FragmentSource;
  variants: PromptSource[];
  findings: Finding[];
}

/** The files that prompts name by path. Read as sources, they could pass for other prompts. */
function attachmentsIn(files: Files, paths: string[], cache: FileCache, formatOf: FormatChoice): Set<string> {
  const library = new Sources(files, { include: [], formatOf });
  const entries = paths.flatMap((path) => loadFile(files, path, { format: formatOf(path)?.name }, cache).entries);
  const prompts = entries.filter((entry) => entry.kind === "prompt");
  const media = prompts.flatMap((prompt) =>
    Object.values(mediaPathsOf(prompt))
      .flat()
      .map((path) => normalPath(posix.dirname(fileOf(prompt)), path)),
  );
  // Like a project's, those in a fragments folder also answer to their names.
  const fragments = fragmentsAtPaths(prompts, library)
    .map(fileOf)
    .filter((file) => !pathInFragments(file));
  return new Set([...media, ...fragments]);
}

export function openBundle({ kind, name, files: given }: Bundle): Opened {
  const contents = Object.entries(given).map(
    ([path, content]) => [path, typeof content === "string" ? content : Buffer.from(content.base64, "base64")] as const,
  );
  const files = memoryFiles(new Map(contents));
  const findings: Finding[] = [];
  const formatOf = readFormatsFile(files, (finding) => findings.push(finding));
  const listedFiles = files.list(".").filter((path) => path !== FORMATS_FILE && path !== SCHEMAS_FILE);
  const readable = listedFiles.filter((path) => listedFiles.length === 1 || formatOf(path) || isSourceFile(path));
  const cache: FileCache = new Map();
  const attachments = readable.length > 1 ? attachmentsIn(files, readable, cache, formatOf) : undefined;
  const paths = readable.filter((path) => !attachments?.has(path));
  const sources = new Sources(files, {
    cache,
    formatOf,
    include: paths.map((path) => ({ path, expected: kind === "fragment" ? kind : undefined })),
  });
  const candidates = kind === "prompt" ? [...sources.prompts.values()] : sources.fragments.all;
  const subject =
    candidates.find((entry) => hubName(entry.name) === name) ?? (candidates.length === 1 ? candidates[0] : undefined);
  findings.push(...sources.findings);
  if (!subject && !findings.some(isError)) {
    const advice =
      candidates.length > 0 ? `They hold ${listed(candidates.map((entry) => entry.name))}.` : `Add the ${kind}'s file.`;
    findings.push(optionInvalid(undefined, { option: kind, problem: `${quote(name)} is not in these files`, advice }));
  }
  return { files, sources, subject, variants: (subject && sources.variants.get(subject.name)) ?? [], findings };
}

/** A fragment is compiled, previewed and graded as the prompt that holds only it. */
export function asPrompt(subject: PromptSource | FragmentSource): PromptSource {
  if (subject.kind === "prompt") return subject;
  const { name, namePlace, spec, body, syntax } = subject;
  const system_template = spec.content.replace(/\n$/, "");
  return {
    kind: "prompt",
    name,
    namePlace,
    metadata: {},
    spec: { system_template, description: spec.description },
    place: body,
    body,
    syntax,
    isDamaged: false,
  };
}

export interface BuildSettings {
  env?: string;
  vars?: Values;
  /** The version that the hub gives it. */
  version?: string;
  /** Also gives the pack with the origins of its texts. */
  origins?: boolean;
}

export interface Built {
  pack?: Pack;
  marked?: Pack;
  diagnostics: Diagnostic[];
}

/** A hub's environment serves all prompts, and tables of cases are not published. */
const UNASKED = { "vars-unused": "off", "test-cases-invalid": "off" } as const;

/** A pack of the bundle's one prompt, under its name in the hub. */
export function buildBundle(
  bundle: Bundle,
  { env = NO_ENVIRONMENT, vars, version, origins }: BuildSettings = {},
  opened = openBundle(bundle),
): Built {
  const { name, lock } = bundle;
  const { subject, variants, sources: all, findings } = opened;
  if (!subject) return { diagnostics: toDiagnostics(findings) };
  const prompt = asPrompt(subject);
  const entries: Entry[] = [
    { ...prompt, name, spec: { ...prompt.spec, version: version ?? prompt.spec.version } },
    ...variants.map((variant) => ({ ...variant, name })),
    ...all.tools.values(),
    ...all.fragments.all,
  ];
  const lockFindings: Finding[] = [];
  const pinned = lock
    ? pinnedFragments(objectDocument("imports", lock), (finding) => lockFindings.push(finding))
    : new Map();
  const sources = new Sources(opened.files, {
    include: [],
    formatOf: all.formatOf,
    entries,
    imports: { pinned, findings: [...findings, ...lockFindings] },
  });
  const config = { id: slug(name, "pack"), version, env, vars, rules: UNASKED };
  const { place } = objectDocument("environment", config);
  const built = build({
    config,
    placeOf: (field) => place.at(field),
    sources,
    only: name,
    createdAt: "1970-01-01T00:00:00Z",
  });
  // An author who publishes has no lockfile to mend.
  const hint = "Publish it first, or add the namespace that has it to uses.";
  const worded = built.findings.map((finding) =>
    finding.code === "import-missing"
      ? {
          ...finding,
          message: finding.message.replace(/is neither.*/, "is in no namespace that this one can import from."),
          hint,
        }
      : finding,
  );
  const {
    pack,
    prompts: [linked],
  } = built;
  return {
    pack,
    ...(origins && pack && linked && { marked: withOrigins(pack, linked) }),
    diagnostics: toDiagnostics(worded),
  };
}
