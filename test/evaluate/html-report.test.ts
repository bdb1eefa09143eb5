import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { reported } from "./reported.js";

test("a report replaces a report, and no other page", async () => {
  expect(await (await reported()).again()).toMatchObject({ status: 1, stderr: "" });
  const { status, html } = await reported({ "report.html": "<p>Mine</p>" });
  expect([status, readFileSync(html, "utf8")]).toEqual([2, "<p>Mine</p>"]);
});
