import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { expect, onTestFinished, test } from "vitest";
import { licencesOf } from "../scripts/licences.js";

test("every bundled package has the terms of its licence in the built package", () => {
  const notices = readFileSync("dist/lib/LICENSES.txt", "utf8").split(/^== /m).slice(1);
  expect(notices.length).toBeGreaterThan(10);
  expect(notices.filter((notice) => !/warrant/i.test(notice))).toEqual([]);
});

test("a bundled package without a licence text fails the build", () => {
  const root = mkdtempSync(`${tmpdir()}/licences-`);
  onTestFinished(() => rmSync(root, { recursive: true }));
  const folder = `${root}/node_modules/@acme/bare`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/package.json`, JSON.stringify({ name: "@acme/bare", version: "1.0.0", license: "MIT" }));
  const notices = () => licencesOf([`${folder}/index.js`]);

  expect(notices).toThrow("Put its text in scripts/licences/@acme/bare.txt.");
  writeFileSync(`${folder}/LICENSE`, "\n");
  expect(notices).toThrow("ships no licence text");
  writeFileSync(`${folder}/LICENSE`, "The terms.\n");
  expect(notices()).toContain("== @acme/bare 1.0.0 (MIT)\n\nThe terms.");
});
