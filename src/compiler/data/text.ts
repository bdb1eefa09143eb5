import { decode, encodingOf } from "../../runtime/decode.js";
import { fileEncoding } from "../diagnostics/catalogue/files.js";
import { limitExceeded } from "../diagnostics/catalogue/project.js";
import type { Report } from "../diagnostics/finding.js";
import { textPlace } from "../diagnostics/place.js";
import { LIMITS } from "../limits.js";

/** One for all files, since making a decoder takes longer than using it. */
const UTF_8 = new TextDecoder("utf-8", { fatal: true });

/** However an editor saved them, equal words must give equal text: LF line ends, and one after the last line. */
function withPlainLineEnds(text: string): string {
  const plain = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  return plain === "" || plain.endsWith("\n") ? plain : `${plain}\n`;
}

/** Whether `decodeText` adds the line break after the last line of a file that it can read. */
export const lacksLastBreak = (bytes: Uint8Array): boolean =>
  !/[\r\n]$/.test(encodingOf(bytes) === "utf-8" ? String.fromCharCode(bytes.at(-1) ?? 0) : decode(bytes));

/** A source file's text, or undefined if that would take a guess. */
export function decodeText(
  file: string,
  bytes: Uint8Array,
  report: Report,
  limit = LIMITS.fileSize,
): string | undefined {
  if (bytes.length > limit) {
    report(limitExceeded(textPlace(file, ""), { what: "bytes in a source file", limit }));
    return;
  }
  let text: string;
  try {
    text = withPlainLineEnds(encodingOf(bytes) === "utf-8" ? UTF_8.decode(bytes) : decode(bytes));
    // A zero is what UTF-32, or UTF-16 with no byte-order mark, leaves when it is read as something else.
    if (!text.includes("\0")) return text;
  } catch {
    text = withPlainLineEnds(new TextDecoder(encodingOf(bytes)).decode(bytes));
  }
  const offset = Math.max(0, text.includes("\0") ? text.indexOf("\0") : text.indexOf("\ufffd"));
  report(fileEncoding(textPlace(file, text, offset), { encoding: encodingOf(bytes).toUpperCase() }));
  return undefined;
}
