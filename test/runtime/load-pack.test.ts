import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { loadPack, PromptPackError } from "../../src/runtime/index.js";
import { packOf } from "./packs.js";

const folder = mkdtempSync(join(tmpdir(), "promptpack-load-"));
afterAll(() => rmSync(folder, { recursive: true }));

const json = JSON.stringify(packOf("Grüß 😀"));
const textOf = async (source, options) => (await loadPack(source, options)).load("p").systemPrompt;
const failureOf = (source, options) => loadPack(source, options).then(expect.unreachable, (error) => error);

function file(content) {
  const path = join(folder, "a #1.pack.json");
  writeFileSync(path, content);
  return path;
}

test("a pack opens from a path, a file URL, a Response or an object", async () => {
  const url = pathToFileURL(file(json));
  for (const source of [file(json), url, url.href, new Response(json), JSON.parse(json)]) {
    expect(await textOf(source)).toBe("Grüß 😀");
  }
});

test("a pack opens over HTTP, and a failure's message holds no secret", async () => {
  const server = createServer((request, response) => response.writeHead(request.url === "/ok" ? 200 : 404).end(json));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const host = `127.0.0.1:${server.address().port}`;
  expect(await textOf(`http://${host}/ok`)).toBe("Grüß 😀");
  expect((await failureOf(`http://${host}/gone?key=secret`)).message).toBe(
    `http://${host}/gone cannot be read: HTTP 404`,
  );
  expect((await failureOf(`http://user:secret@${host}/ok`)).message).not.toContain("secret");
});

describe.each(["", "\ufeff"])("with the mark %j", (mark) => {
  test.each([
    ["UTF-8", Buffer.from(mark + json)],
    ["UTF-16LE", Buffer.from(mark + json, "utf16le")],
    ["UTF-16BE", Buffer.from(mark + json, "utf16le").swap16()],
  ])("%s is read", async (_, bytes) => expect(await textOf(file(bytes))).toBe("Grüß 😀"));
});

test.each([
  [json.slice(0, 60), "is truncated or is not JSON"],
  ["", "is truncated or is not JSON"],
  ["<html>", "is truncated or is not JSON"],
  [Buffer.from(json, "latin1"), "not valid for encoding utf-8"],
  ['{"name": "app"}', 'is not a prompt pack: it has no "prompts" object'],
  ["null", "is not a prompt pack"],
  ['{"prompts": ["a"]}', "is not a prompt pack"],
  ['{"prompts": {"a": "Hi"}}', 'prompt "a" has no system_template'],
])("bad file %#", async (content, reason) => {
  const error = await failureOf(file(content));
  expect(error).toBeInstanceOf(PromptPackError);
  expect(error.code).toBe("pack-invalid");
  expect(error.message).toContain(folder);
  expect(error.message).toContain(reason);
});

test("a missing file keeps its cause, and no source is no pack", async () => {
  expect(await failureOf(join(folder, "none"))).toMatchObject({ code: "pack-unreadable", cause: { code: "ENOENT" } });
  expect((await failureOf(undefined)).code).toBe("pack-invalid");
});

test("a newer format says to upgrade", async () => {
  const error = await failureOf(packOf("Hi", { metadata: { "x-promptpack": { format: 3 } } }));
  expect(error).toMatchObject({ code: "pack-too-new", message: expect.stringContaining("Upgrade") });
});

describe("integrity", () => {
  const canonical =
    '{"metadata":{"x-promptpack":{"format":1,"prompts":{"p":{}}}},"n":{"10":1e+21,"9":[0.5]},"prompts":{"p":{"system_template":"é"}}}';
  const integrity = `sha256-${createHash("sha256").update(canonical).digest("hex")}`;
  const signed = (text) => ({
    prompts: { p: { system_template: text } },
    n: { 9: [0.5], 10: 1e21 },
    compilation: { created_at: "any time" },
    metadata: { "x-promptpack": { prompts: { p: { hash: "any" } }, integrity, format: 1 } },
  });

  test.each([integrity, true])("%s passes the pack and refuses a changed one", async (integrity) => {
    const pack = signed("é");
    expect(await textOf(pack, { integrity })).toBe("é");
    expect(pack).toEqual(signed("é"));
    expect((await failureOf(signed("e"), { integrity })).code).toBe("integrity-mismatch");
  });

  test("an empty or absent hash is no pass", async () => {
    expect((await failureOf(signed("é"), { integrity: "" })).code).toBe("integrity-mismatch");
    expect((await failureOf(packOf("Hi"), { integrity: true })).message).toContain("expected hash is missing");
  });
});
