import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RemoteHub } from "../../src/client/index.js";
import { serveHub } from "../../src/hub/index.js";
import { BIN } from "../cli/project.js";

export const ADMIN_KEY = "admin-key-for-the-tests-0123456789";

/** Sends JSON, or a string as it is, and reads the answer. */
export const caller =
  (url) =>
  async (method, path, { key = ADMIN_KEY, body, headers } = {}) => {
    const response = await fetch(url + path, {
      method,
      headers: { ...(key && { "x-api-key": key }), ...headers },
      body: typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body),
      redirect: "manual",
    });
    const text = await response.text();
    const isJson = response.headers.get("content-type") === "application/json" && text;
    return { status: response.status, headers: response.headers, text, json: isJson ? JSON.parse(text) : undefined };
  };

/** A server in this process, on a folder of its own. */
export async function startHub(options = {}) {
  const data = mkdtempSync(join(tmpdir(), "promptpack-hub-"));
  const logs = [];
  const log = (level, message, fields) => logs.push({ level, message, ...fields });
  const { url, close } = await serveHub({ data, port: 0, adminKey: ADMIN_KEY, log, ...options });
  const stop = () => close().then(() => rmSync(data, { recursive: true, force: true }));
  return { url, logs, stop, call: caller(url), hub: new RemoteHub({ url, apiKey: ADMIN_KEY }) };
}

/** The built `promptpack serve`, as a child process. `wrapper` is a command that ends by running it. */
export async function spawnHub(data, env = { PROMPTPACK_ADMIN_KEY: ADMIN_KEY }, args = [], wrapper = []) {
  const clean = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^PROMPT(PACK|DB)_/.test(name)));
  const [command, ...rest] = [...wrapper, process.execPath, BIN, "serve", "--port", "0", "--data", data, ...args];
  const child = spawn(command, rest, {
    env: { ...clean, ...env },
  });
  const output = { stdout: "", stderr: "" };
  const ended = once(child, "close");
  child.stdout.on("data", (chunk) => (output.stdout += chunk));
  const url = await new Promise((resolve, reject) => {
    child.stderr.on("data", (chunk) => {
      output.stderr += chunk;
      const found = /hub is at (http:\/\/[\d.]+:\d+)/.exec(output.stderr);
      if (found) resolve(found[1]);
    });
    ended.then(() => reject(new Error(output.stderr)));
  });
  const stop = async (signal = "SIGTERM") => {
    child.kill(signal);
    return (await ended)[0];
  };
  return {
    url,
    output,
    stop,
    signal: (name) => child.kill(name),
    call: caller(url),
    hub: new RemoteHub({ url, apiKey: ADMIN_KEY }),
  };
}

export const publishText = (hub, ref, text, options = {}) => {
  const [, namespace, name] = /^(.*)\/(.*)$/.exec(ref);
  return hub.publish({ namespace, name, files: { [`${name}.md`]: text }, ...options }).then(({ version }) => version);
};

export type TestHub = Awaited<ReturnType<typeof startHub>>;
