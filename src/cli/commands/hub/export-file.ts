import { resolve } from "node:path";
import { parseDocument, stringify } from "yaml";
import { withoutNulls } from "../../../hub/http/promptdb/nulls.js";
import { versionView } from "../../../hub/http/promptdb/views.js";
import { writeAtomically } from "../../../support/write.js";
import type { ExitCode } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { printResult, shortRef } from "../../hub/report.js";
import { print } from "../../output.js";
import { checkReplaceable, isStandardOutput, shown, writing } from "../../write.js";

/** YAML's parser reads JSON too. */
function isExportedVersion(text: string): boolean {
  const document = parseDocument(text);
  return document.has("version_id") && document.has("spec");
}

export const run = (flags: HubFlags, ref: string, path: string): Promise<ExitCode> =>
  runOnHub(flags, async (hub) => {
    const version = await hub.resolve(ref);
    const view = withoutNulls(await versionView(hub, version));
    // Python reads YAML 1.1, where more words need quotes.
    const text = /\.ya?ml$/i.test(path)
      ? stringify(view, { version: "1.1", lineWidth: 0, aliasDuplicateObjects: false })
      : `${JSON.stringify(view, null, 2)}\n`;
    if (isStandardOutput(path)) return print(text);
    checkReplaceable(path, "exported version", isExportedVersion);
    writing(path, () => writeAtomically(resolve(path), text));
    printResult(flags, { file: shown(path), id: version.id }, `Wrote ${shortRef(version)} to ${shown(path)}`);
  });
