import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCachedScript } from "../../src/cli/cached-script.js";
import { tempProject } from "../support/project.js";

function cached(cacheName = "cache/code.bin") {
  const root = tempProject({ "script.js": '"apple"' });
  const file = join(root, "script.js");
  const cache = join(root, cacheName);
  const run = () => {
    const { value, save } = runCachedScript(file, cache);
    save();
    return value;
  };
  return { file, cache, run };
}

test("a second run starts from the cache, and leaves it alone", () => {
  const { cache, run } = cached();
  run();
  const { ino } = statSync(cache);
  expect(run()).toBe("apple");
  expect(statSync(cache).ino).toBe(ino);
});

test("an edit that keeps the script's length, which V8 would not notice, gives the new result", () => {
  const { file, run } = cached();
  run();
  writeFileSync(file, '"other"');
  expect(run()).toBe("other");
});

test.each([
  ["empty", () => Buffer.alloc(0)],
  ["cut short", (bytes) => bytes.subarray(0, -20)],
  ["changed inside", (bytes) => Buffer.from(bytes.toString("latin1").replace("apple", "wrong"), "latin1")],
])("a cache that is %s is ignored and replaced", (_name, damage) => {
  const { cache, run } = cached();
  run();
  const damaged = damage(readFileSync(cache));
  expect(damaged).not.toEqual(readFileSync(cache));
  writeFileSync(cache, damaged);
  expect(run()).toBe("apple");
  expect(readFileSync(cache)).not.toEqual(damaged);
});

test("a cache that cannot be written is no failure", () => {
  expect(cached("script.js/code.bin").run()).toBe("apple");
});
