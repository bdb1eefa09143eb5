import { startStudio } from "../../studio/server/index.js";
import { EXIT, type ExitCode, UsageError } from "../command.js";
import type { ProjectFlags, ProviderFlags } from "../flags.js";
import { checkHubFlag } from "../hub/connection.js";
import { printLine, printProblem } from "../output.js";
import { readPort } from "../port.js";
import { providerOptionsFrom } from "../provider.js";
import { lastCommit } from "../testing/last-commit.js";
import { untilStopped } from "../until-stopped.js";

interface Flags extends ProjectFlags, ProviderFlags {
  port?: string;
  open?: boolean;
  hub?: string;
}

async function openBrowser(url: string): Promise<void> {
  const { default: open } = await import("open");
  const warn = (): void => printProblem("warning", "No browser could be opened.", "Open the address above yourself.");
  await open(url).then((child) => child.once("error", warn), warn);
}

export async function run({
  port = "0",
  open = true,
  config,
  id,
  env,
  from,
  provider,
  hub,
  ...connection
}: Flags): Promise<ExitCode> {
  const options = providerOptionsFrom(connection);
  if ((provider === undefined) !== (Object.keys(options).length === 0)) {
    throw new UsageError(
      "--provider goes together with --base-url, --header, --proxy or --max-tokens-field here.",
      "They change how one provider is reached.",
    );
  }
  checkHubFlag(hub);
  const stopped = untilStopped();
  const providerOptions = provider === undefined ? {} : { [provider]: options };
  const studio = await startStudio({
    port: readPort(port),
    config,
    id,
    env,
    from,
    provider,
    providerOptions,
    hub: { url: hub },
    lastCommit: (chosenEnv) => lastCommit({ config, id, env: chosenEnv ?? env, from }),
  });
  if (studio.isExamples)
    process.stderr.write("This folder is no project, so the studio shows examples. Changes to them are not kept.\n");
  printLine(studio.url);
  process.stderr.write("The studio is at that address. Press Ctrl-C to stop.\n");
  if (open) await openBrowser(studio.url);
  await stopped;
  await studio.close();
  return EXIT.ok;
}
