import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { connect, createServer } from "node:net";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";

const DEBIAN_POSTGRES = "/usr/lib/postgresql";
const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
const FOLDERS = [
  ...(process.env.PATH ?? "").split(delimiter),
  ...versions.sort((a, b) => Number(b) - Number(a)).map((version) => join(DEBIAN_POSTGRES, version, "bin")),
  "/usr/sbin",
  // Where .ci/run installs it.
  join(homedir(), ".cache/promptpack/seaweedfs/bin"),
];

const find = (name) => FOLDERS.map((folder) => join(folder, name)).find(existsSync);

/** The path of each program that the hub's tests run, or undefined. */
export const PROGRAMS = { PostgreSQL: find("initdb"), PgBouncer: find("pgbouncer"), SeaweedFS: find("weed") };

/** Vitest's global set-up: it names what will be skipped, and with `CI` set it skips nothing. */
export function setup() {
  const missing = Object.keys(PROGRAMS).filter((name) => !PROGRAMS[name]);
  if (missing.length === 0) return;
  if (process.env.CI) throw new Error(`These are not installed: ${missing.join(", ")}. .ci/run installs them.`);
  return () => console.warn(`Skipped the hub's tests that need ${missing.join(", ")}. .ci/run installs them.`);
}

export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

export async function reach(port) {
  const socket = connect(port, "127.0.0.1");
  await once(socket, "connect").finally(() => socket.destroy());
}

/** Runs a server until `isReady` stops throwing, and gives a function that ends it. */
export async function startProgram(path, args, { isReady, signal = "SIGKILL", ...options }) {
  const child = spawn(path, args, { ...options, stdio: ["ignore", "ignore", "pipe"] });
  let log = "";
  child.stderr.on("data", (chunk) => (log = (log + chunk).slice(-4000)));
  const ended = once(child, "exit");
  const kill = () => child.kill(signal);
  process.once("exit", kill);
  const stop = async () => {
    process.off("exit", kill);
    kill();
    await ended;
  };
  for (const deadline = Date.now() + 50_000; ; await delay(50)) {
    try {
      await isReady();
      return stop;
    } catch (cause) {
      if (child.exitCode === null && Date.now() < deadline) continue;
      await stop();
      throw new Error(`${path} did not start: ${log}`, { cause });
    }
  }
}
