import { readDocuments, readLargeJson } from "../../compiler/service.js";
import { messageOf } from "../../runtime/error.js";
import { own, print } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { CommandError, UsageError } from "../command.js";
import { readInput } from "../input.js";
import { printProblem } from "../output.js";

const TIMEOUT_MS = 300_000;

/** Takes the server's address, its API's prefix, or the list's own URL. The hub's key is never sent there. */
async function fetchVersions(address: string): Promise<unknown> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || url.username || url.password)
    throw new UsageError(
      "--from-promptdb takes a whole URL without a user or a password.",
      "Or save the list, and name the file.",
    );
  url.pathname = `${url.pathname.replace(/(?:\/versions)?\/*$/, "") || "/api/v1"}/versions`;
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return await response.json();
  } catch (error) {
    throw new CommandError(`${url.origin}${url.pathname} cannot be read: ${messageOf(own(error, "cause") ?? error)}`);
  }
}

const SQLITE = "SQLite format 3";

/** The list, or one version as `export-file` writes it. */
async function readVersions(path: string): Promise<unknown> {
  const [document] = await readInput(path, (file, bytes) => {
    if (Buffer.from(bytes.subarray(0, SQLITE.length)).toString() === SQLITE)
      throw new CommandError(
        `${quote(file)} is a database, not a list of versions.`,
        "Start promptdb's server on it, and give its URL.",
      );
    return (/\.ya?ml$/i.test(file) ? readDocuments : readLargeJson)(file, bytes);
  });
  return own(document?.value, "version_id") === undefined ? document?.value : [document?.value];
}

const revisionOf = (version: unknown): number => Number(own(version, "revision")) || 0;
const promptOf = (version: unknown): string => `${print(own(version, "namespace"))}/${print(own(version, "name"))}`;

const OLD_LATEST = "promptdb-latest";

/** There, `latest` is an alias that can stay behind. Here it is the highest revision, so callers would get another text. */
function keepingOldLatest(oldestFirst: unknown[]): unknown[] {
  const highest = new Map(oldestFirst.map((version) => [promptOf(version), revisionOf(version)]));
  return oldestFirst.map((version) => {
    const aliases = own(version, "aliases");
    const prompt = promptOf(version);
    if (!Array.isArray(aliases) || !aliases.includes("latest") || highest.get(prompt) === revisionOf(version))
      return version;
    printProblem(
      "warning",
      `${prompt}: promptdb's latest is revision ${revisionOf(version)}, but here it will be revision ${highest.get(prompt)}.`,
      `To serve the earlier text, run: promptpack hub rollback ${prompt}:${OLD_LATEST}`,
    );
    return { ...(version as object), aliases: [...aliases, OLD_LATEST] };
  });
}

/** promptdb's `/versions`, oldest first, so that each is graded against the one before it however the list is split. */
export async function readPromptdbVersions(from: string): Promise<unknown[]> {
  const isUrl = /^https?:\/\//i.test(from);
  const list = await (isUrl ? fetchVersions : readVersions)(from);
  if (!Array.isArray(list))
    throw new CommandError(
      `${isUrl ? "The answer" : quote(from)} is no list of versions.`,
      "It must be what promptdb's /api/v1/versions or export-file gives.",
    );
  return keepingOldLatest(list.toSorted((a, b) => revisionOf(a) - revisionOf(b)));
}
