import { verifyIntegrity } from "../../runtime/integrity.js";
import { assertPack } from "../../runtime/pack.js";
import { slug } from "../../support/slug.js";
import type { ExitCode } from "../command.js";
import type { HubFlags } from "../hub/flags.js";
import { withPulled } from "../hub/pulling.js";
import { shortRef } from "../hub/report.js";
import { finishBuild } from "../write.js";

type Flags = HubFlags & { out?: string; types?: string; env?: string };

export async function run(flags: Flags, ref: string): Promise<ExitCode> {
  const { version, pack } = await withPulled(flags, ref, async (pulled) => pulled);
  assertPack(pack, shortRef(version));
  await verifyIntegrity(pack, version.kind === "pack" ? version.hash : true, shortRef(version));
  // The name comes from the hub, and must not choose the folder.
  const path = flags.out ?? `dist/${slug(version.name, "pack")}.pack.json`;
  return finishBuild([{ pack, path, types: flags.types }], [], flags);
}
