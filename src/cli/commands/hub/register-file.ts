import { extname } from "node:path";
import { parseDocument } from "yaml";
import type { PublishInput } from "../../../client/api.js";
import { HubError } from "../../../client/hub-error.js";
import { checkName } from "../../../client/reference.js";
import { toPublishInput } from "../../../client/registration.js";
import { CompileError } from "../../../compiler/index.js";
import { dialectOfFile, firstPrompt, isDataFile, readText, stemOf } from "../../../compiler/service.js";
import type { PromptdbMessage, PromptdbSpec } from "../../../format/index.js";
import { decode } from "../../../runtime/decode.js";
import { isRecord, own } from "../../../runtime/values.js";
import { type ExitCode, UsageError } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { printResult, shortRef } from "../../hub/report.js";
import { nameOf, readInput } from "../../input.js";
import { printDiagnostics } from "../../output.js";

interface Flags extends HubFlags {
  kind?: PromptdbSpec["kind"];
  messageRole?: PromptdbMessage["role"];
  alias?: string;
  createdBy?: string;
  userVersion?: string;
}

/** promptdb takes a text file's body untrimmed, as the template or as one message. */
function specOfText(
  path: string,
  template: string,
  { kind = "string", messageRole: role = "human", userVersion }: Flags,
): PromptdbSpec {
  const format = dialectOfFile(path);
  return {
    kind,
    template_format: format === "jinja2" || format === "mustache" ? format : "f-string",
    ...(kind === "string" ? { template } : { messages: [{ role, template }] }),
    metadata: { title: stemOf(nameOf(path)), user_version: userVersion },
  };
}

function withUserVersion(path: string, text: string, version: string): string {
  const document = parseDocument(text);
  if (!isRecord(own(document.toJS(), "metadata"))) document.delete("metadata");
  document.setIn(["metadata", "user_version"], version);
  return /\.json$/i.test(path) ? `${JSON.stringify(document, null, 2)}\n` : document.toString({ lineWidth: 0 });
}

/** Sent as it is written, so that the hub's diagnostics point at its lines. */
const readSource = (path: string, flags: Flags): Promise<{ text: string; label?: string }> =>
  readInput(path, (file, bytes) => {
    const { userVersion } = flags;
    const text = readText(file, bytes);
    if (!isDataFile(file))
      return { text: flags.kind ? decode(bytes).replace(/\r\n?/g, "\n") : text, label: userVersion };
    const entry = firstPrompt(file, bytes);
    if (!entry?.untyped) return { text, label: userVersion };
    return {
      text: userVersion ? withUserVersion(file, text, userVersion) : text,
      label: userVersion ?? entry.spec.version,
    };
  });

export async function run(flags: Flags, path: string, namespace: string, name: string): Promise<ExitCode> {
  const isPlain = !isDataFile(path) && flags.kind !== undefined;
  if (!isDataFile(path) && flags.messageRole && !flags.kind) throw new UsageError("--message-role needs --kind chat.");
  const { text, label } = await readSource(path, flags);
  const { alias, createdBy } = flags;
  const registered = toPublishInput({ namespace, name, alias, createdBy, spec: specOfText(path, text, flags) });
  const key = `${checkName(name)}${extname(path) || ".md"}`;
  const input: PublishInput = isPlain ? registered : { ...registered, files: { [key]: text }, label };
  const located = <T extends { file?: string }>(place: T): T =>
    place.file === key && !isPlain ? { ...place, file: nameOf(path) } : place;
  return runOnHub(
    flags,
    async (hub) => {
      const { version, diagnostics } = await hub.publish(input).catch((error: unknown) => {
        throw error instanceof HubError && error.diagnostics?.length
          ? new CompileError(error.diagnostics.map(located))
          : error;
      });
      printDiagnostics(diagnostics.map(located));
      printResult(flags, version, `Registered ${shortRef(version)} as revision ${version.revision}.`);
    },
    { creates: true, namesDefault: true },
  );
}
