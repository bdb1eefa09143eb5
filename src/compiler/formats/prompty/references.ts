import { posix } from "node:path";
import { isRecord } from "../../../runtime/values.js";
import { normalPath } from "../../../support/files.js";
import { quote } from "../../../support/wording.js";
import { isDataFile, readData } from "../../data/read.js";
import { decodeText } from "../../data/text.js";
import { promptyDiffers } from "../../diagnostics/catalogue/dialects.js";
import { fileMissing, fileUnreadable } from "../../diagnostics/catalogue/files.js";
import type { Report } from "../../diagnostics/finding.js";
import { type Place, pathText } from "../../diagnostics/place.js";
import { isWithinReach } from "../../project/reach.js";
import { unreadable } from "../../project/unreadable.js";
import { credentialsIn } from "../credentials.js";
import type { Attachment } from "../entries.js";
import type { TextInput } from "../format.js";

const REFERENCE = /^\$\{(?:(env|file):(.*)|([A-Z_][A-Z\d_]*))\}$/i;

/** These say how to reach a service, and hold its keys. */
const CONNECTION = /^(?:model\.configuration|(?:model|tools(?:\[\d+\]|\.[^.]+))\.connection)$/;

/** Reads the files that one Prompty file names, and keeps connections and the environment out of its fields. */
export class References {
  readonly attachments: Attachment[] = [];
  readonly credentials: Place[] = [];

  constructor(
    private readonly input: TextInput,
    private readonly report: Report,
  ) {}

  /** Undefined once the reason is reported. `path` starts at the folder of the file that holds `place`. */
  open(path: string, place: Place): Required<Attachment> | undefined {
    const { file: root, readFile } = this.input;
    const file = normalPath(posix.dirname(place.source.file), path);
    if (!readFile) return undefined;
    if (!isWithinReach(file, root))
      return void this.report(fileUnreadable(place, { path: file, reason: "it is outside the project" }));
    try {
      const bytes = readFile(file);
      if (!bytes) return void this.report(fileMissing(place, { path: file, neighbours: [] }));
      const text = decodeText(file, bytes, this.report);
      this.attachments.push({ file, text });
      return text === undefined ? undefined : { file, text };
    } catch (error) {
      return void this.report({ ...unreadable(file, error), place });
    }
  }

  /** A copy of the value with each reference settled. */
  resolve(value: unknown, place: Place, open: string[] = []): unknown {
    if (CONNECTION.test(pathText(place.path))) return this.connection(value, place);
    if (Array.isArray(value)) return value.map((item, index) => this.resolve(item, place.at(index), open) ?? null);
    if (isRecord(value)) {
      const entries = Object.entries(value).map(([key, inner]) => [key, this.resolve(inner, place.at(key), open)]);
      return Object.fromEntries(entries.filter(([, inner]) => inner !== undefined));
    }
    const [reference, protocol, argument = ""] = (typeof value === "string" && REFERENCE.exec(value)) || [];
    if (!reference || (!protocol && reference !== reference.toUpperCase())) return value;
    return protocol?.toLowerCase() === "file" ? this.file(argument, place, open) : this.environment(argument, place);
  }

  file(path: string, place: Place, open: string[] = []): unknown {
    if (open.includes(path)) return void this.report(fileUnreadable(place, { path, reason: "it names itself" }));
    const { file, text } = this.open(path, place) ?? {};
    if (file === undefined || text === undefined || !isDataFile(file)) return text;
    const [document] = readData(file, Buffer.from(text), this.report);
    return this.resolve(document?.value, place, [...open, path]);
  }

  private environment(argument: string, place: Place): string | undefined {
    const fallback = argument.split(":").slice(1).join(":") || undefined;
    const field = pathText(place.path);
    // The model's name is only a note in the pack.
    if (/^model(?:\.id)?$/.test(field)) return undefined;
    const problem = `A build never reads the environment, so ${quote(field)} ${fallback ? "has its default" : "is left out"}.`;
    this.report(promptyDiffers(place, { problem, advice: "Write the value itself, or pass it in as an input." }));
    return fallback;
  }

  /** Only the kind of service is kept. A file that holds a connection is not even read. */
  private connection(value: unknown, place: Place): unknown {
    const [, protocol, path = ""] = (typeof value === "string" && REFERENCE.exec(value)) || [];
    if (protocol === "file") this.attachments.push({ file: normalPath(posix.dirname(place.source.file), path) });
    if (!isRecord(value)) return undefined;
    for (const credential of credentialsIn(value, place)) {
      this.credentials.push(credential);
      const problem = "This key stays out of the pack, but a file that holds one cannot be published to a hub.";
      this.report(promptyDiffers(credential, { problem, advice: `Write \${env:NAME} in its place.` }));
    }
    return typeof value.type === "string" && !REFERENCE.test(value.type) ? { type: value.type } : undefined;
  }
}
