// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the bytes that text does not have.
const BINARY_BYTE = /[\0-\x08\x0e-\x19\x1c-\x1f]/;

/** A PDF or a PostScript file may look like text, but it counts its own bytes. */
const COUNTS_BYTES = /^\s*%(?:PDF-|!PS)/;

/**
 * An attached file as it goes into a pack. Git may check a text file out with CRLF, so text gets LF line ends, and gives
 * one hash everywhere. Like git, this tells text by its bytes and not by its name.
 */
export function attachedBytes(bytes: Uint8Array): Buffer {
  const file = Buffer.from(bytes);
  if (!file.includes("\r\n")) return file;
  // Latin-1 keeps every byte as it is, whatever the file's encoding.
  const text = file.toString("latin1");
  if (BINARY_BYTE.test(text) || COUNTS_BYTES.test(text)) return file;
  return Buffer.from(text.replace(/(?<!\r)\r+\n/g, "\n"), "latin1");
}
