import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, inject, onTestFinished, vi } from "vitest";

/** Without Vitest's own variables, which would put Next.js and Vite in their test modes. */
const ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(?:VITEST|NODE_ENV$|TEST$)/.test(name))),
  NEXT_TELEMETRY_DISABLED: "1",
  NO_COLOR: "1",
};

export const newFolder = (name) => mkdtempSync(join(inject("scratch"), `${name}-`));

/** Gives all that the command printed, or throws it. */
export const run = (cwd, line, env = {}) =>
  promisify(execFile)("sh", ["-c", `exec 2>&1; ${line}`], { cwd, env: { ...ENV, ...env } }).then(
    ({ stdout }) => stdout,
    (error) => Promise.reject(new Error(`${line} failed:\n${error.stdout}`)),
  );

export const install = (cwd, ...packages) =>
  run(cwd, `npm install --prefer-offline --no-audit --no-fund "$TARBALL" ${packages.join(" ")}`, {
    TARBALL: inject("tarball"),
    NODE_EXTRA_CA_CERTS: process.env.INSTALL_CA_CERTS,
  });

/** A copy of an example, without what a run by hand left in it, and with the packed promptpack installed. */
export async function installExample(name) {
  const root = newFolder(name);
  const source = join("examples", name);
  const list = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const files = execFileSync("git", list, { cwd: source, encoding: "utf8" }).split("\0");
  for (const file of files) if (file && existsSync(join(source, file))) cpSync(join(source, file), join(root, file));
  edit(root, "package.json", /file:[^"]*\.tgz/, `file:${inject("tarball")}`);
  await install(root);
  return root;
}

/** Replaces text in a file, and gives a function that puts the file back. */
export function edit(root, file, old, replacement) {
  const path = join(root, file);
  const before = readFileSync(path, "utf8");
  expect(before).toMatch(old);
  writeFileSync(path, before.replace(old, replacement));
  return () => writeFileSync(path, before);
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Runs a Node program that listens on `PORT`, until the test ends. */
export async function serve(cwd, args, env = {}) {
  const port = await freePort();
  const all = { ...ENV, PORT: String(port), HOSTNAME: "127.0.0.1", ...env };
  // In a group of its own, so that its workers end with it.
  const child = spawn(process.execPath, args, { cwd, env: all, detached: true });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const closed = once(child, "close");
  onTestFinished(async () => {
    if (child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    await closed;
  });
  await vi.waitFor(() => expect(output).toContain(`:${port}`), { timeout: 60_000 });
  const url = `http://127.0.0.1:${port}`;
  return { url, output: () => output, text: async (path) => (await fetch(url + path)).text() };
}
