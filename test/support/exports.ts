import { expect } from "vitest";
import { openHub } from "../../src/hub/index.js";
import { publishText } from "./hub-server.js";
import { tempProject } from "./project.js";

export async function collect(records) {
  const all = [];
  for await (const record of records) all.push(record);
  return all;
}

/** Moves an alias to a new version between the first records of both kinds of export, and restores each. */
export async function expectOneSnapshot(hub) {
  const release = (text) => publishText(hub, "team/note", text, { alias: "production" });
  const { id } = await release("Before.");
  const stream = await hub.streamRecords();
  let page = await hub.exportRecords({ limit: 1 });
  const paged = [...page.items];
  for (let round = 0; page.next && round < 99; round++) {
    if (round < 3) await release(`During ${round}.`);
    page = await hub.exportRecords({ limit: 1, cursor: page.next });
    paged.push(...page.items);
  }
  expect(await collect(stream)).toEqual(paged);
  const restored = await openHub({ data: tempProject() });
  try {
    expect((await restored.importRecords(paged)).failed).toEqual([]);
    expect((await restored.resolve("team/note:production")).id).toBe(id);
    expect((await restored.listVersions("team/note")).items).toHaveLength(1);
  } finally {
    await restored.close();
  }
}
