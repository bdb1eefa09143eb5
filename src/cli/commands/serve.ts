import { setFlagsFromString } from "node:v8";
import { SQLITE_THREADS } from "../../hub/database/sqlite.js";
import { isLoopback } from "../../hub/http/local-only.js";
import { serveHub } from "../../hub/serve.js";
import { hubOptionsFromEnv, serverSettingsFromEnv } from "../../hub/settings.js";
import { addHubStudio } from "../../studio/server/hub-pages.js";
import { quote } from "../../support/wording.js";
import { EXIT, type ExitCode, UsageError } from "../command.js";
import { printProblem } from "../output.js";
import { readPort } from "../port.js";
import { untilStopped } from "../until-stopped.js";

interface ServeFlags {
  port?: string;
  host?: string;
  data?: string;
  auth?: boolean;
}

const LAST_LINES_MS = 3000;

/** Other commands stop when their output fails. A server goes on, since its log may share a full disk with its data. */
function outliveLogFailures(): void {
  let isReported = false;
  process.stderr.removeAllListeners("error").on("error", () => {});
  process.stdout.removeAllListeners("error").on("error", (error: Error) => {
    if (!isReported) printProblem("warning", `The log cannot be written, so lines are lost: ${error.message}`);
    isReported = true;
  });
}

export async function run({ port = "8000", host = "127.0.0.1", data, auth = true }: ServeFlags): Promise<ExitCode> {
  // To Node, an empty host means every address.
  if (!host) throw new UsageError("--host is empty.");
  if (!auth && !isLoopback(host))
    throw new UsageError(`--no-auth works only on loopback, not on ${quote(host)}.`, "Leave out --no-auth or --host.");
  const settings = { ...hubOptionsFromEnv(process.env), ...serverSettingsFromEnv(process.env) };
  // On a large machine, V8 lets garbage grow to four times the live heap before it collects.
  setFlagsFromString("--heap-growing-percent=30");
  process.env.TOKIO_WORKER_THREADS ??= `${SQLITE_THREADS}`;
  outliveLogFailures();
  const stopped = untilStopped();
  const { url, newAdminKey, close } = await serveHub({
    ...settings,
    data,
    port: readPort(port),
    host,
    auth,
    extend: (app, hub) => addHubStudio(app, hub, auth),
  });
  // Standard output is the log, which must hold no secret.
  if (newAdminKey) process.stderr.write(`The first admin key, shown only this once: ${newAdminKey}\n`);
  process.stderr.write(`The hub is at ${url}${auth ? "" : ", without keys"}. Its routes are at ${url}/docs.\n`);
  await stopped;
  await close();
  // Node would wait for ever for a collector that has stopped reading the log.
  setTimeout(() => process.exit(EXIT.ok), LAST_LINES_MS).unref();
  return EXIT.ok;
}
