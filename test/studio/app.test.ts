import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { merge } from "../../src/studio/app/editor/merge.js";

/** A script, and all that it imports before it runs. */
function loadedWith(name, found = new Set()) {
  if (found.has(name)) return found;
  found.add(name);
  const source = readFileSync(`dist/studio/${name}`, "utf8");
  for (const [, imported] of source.matchAll(/(?:from|import)"\.\/([\w-]+\.js)"/g)) loadedWith(imported, found);
  return found;
}

test("the first screen's scripts are at most 300 kB gzipped", () => {
  const scripts = [...loadedWith("app.js")];
  expect(scripts.length).toBeGreaterThan(1);
  const size = scripts.reduce((sum, name) => sum + gzipSync(readFileSync(`dist/studio/${name}`)).length, 0);
  expect(size).toBeLessThanOrEqual(300_000);
});

test.each([
  ["edits of neighbouring lines", "A\nb\nc", "a\nB\nc", "A\nB\nc"],
  ["a removal and an addition", "b\nc", "a\nb\nc\nd", "b\nc\nd"],
  ["the same edit on both sides", "A\nb\nc", "A\nb\nC", "A\nb\nC"],
  ["two edits of one line", "a\nX\nc", "a\nY\nc", undefined],
  ["two additions in one place", "a\nX\nb\nc", "a\nY\nb\nc", undefined],
  ["an edit of a removed line", "a\nX\nc", "c", undefined],
])("merging %s", (_name, mine, theirs, merged) => {
  expect(merge("a\nb\nc", mine, theirs)).toBe(merged);
  expect(merge("a\nb\nc", theirs, mine)).toBe(merged);
});

test("a merge with an untouched text is the edited one", () => {
  const text = fc.array(fc.constantFrom("a", "b", "c", "")).map((lines) => lines.join("\n"));
  fc.assert(
    fc.property(
      text,
      text,
      (base, edited) => merge(base, edited, base) === edited && merge(base, edited, edited) === edited,
    ),
    { seed: 1 },
  );
});
