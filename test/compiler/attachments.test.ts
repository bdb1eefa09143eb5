import { expect, test } from "vitest";
import { packOf } from "../support/project.js";

function attach(content, mime_type = "text/plain") {
  const part = { type: "document", media: { file_path: "/terms", mime_type } };
  const pack = packOf({ messages: [{ role: "user", content: [part] }] }, { files: { "/terms": content } });
  const { integrity, prompts } = pack.metadata["x-promptpack"];
  return { integrity, bytes: Buffer.from(prompts.p.messages[0].content[0].media.base64, "base64") };
}

test.each([
  ["text/plain", "utf8"],
  ["text/csv", "latin1"],
  ["application/json", "utf8"],
])("a %s document in %s gives one pack with CRLF and with LF", (type, encoding) => {
  const lf = Buffer.from('[\n"café"\n]\n', encoding);
  const crlf = Buffer.from('[\r\n"café"\r\n]\r\n', encoding);
  expect(attach(crlf, type)).toEqual({ integrity: attach(lf, type).integrity, bytes: lf });
});

test.each([
  ["binary data", Buffer.from("\x89PNG\r\n\x1a\n\0\0", "latin1")],
  ["a PDF that looks like text", Buffer.from("%PDF-1.4\r\nxref\r\n")],
  ["UTF-16", Buffer.from("a\u0a0d", "utf16le")],
])("%s keeps every byte", (_what, bytes) => {
  expect(attach(bytes).bytes).toEqual(bytes);
});
