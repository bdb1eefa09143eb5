import { CompileError } from "../compiler/index.js";
import { dialects, promptNotFound } from "../compiler/service.js";
import type { Pack } from "../format/index.js";
import { assertPack } from "../runtime/pack.js";
import { Registry } from "../runtime/registry.js";
import { listed, quote } from "../support/wording.js";
import { UsageError } from "./command.js";
import type { RegistryFlags } from "./flags.js";
import { nameOf, readPackFile } from "./input.js";
import { printDiagnostics } from "./output.js";

async function packsOf({ pack: path, config, id, env, from }: RegistryFlags): Promise<Pack[]> {
  if (path !== undefined) {
    const { value } = await readPackFile(path);
    assertPack(value, nameOf(path));
    return [value];
  }
  const { buildProject } = await import("./project.js");
  const { packs, diagnostics } = await buildProject({ config, id, env, from });
  if (packs.length === 0) throw new CompileError(diagnostics);
  printDiagnostics(diagnostics);
  return packs;
}

/** The registry that has a prompt: from `--pack`, or else from the project, built in memory. */
export async function openRegistry(flags: RegistryFlags, taskType: string): Promise<Registry> {
  const packs = await packsOf(flags);
  const holders = packs.filter(({ prompts }) => Object.hasOwn(prompts, taskType));
  const [pack] = holders;
  if (!pack) throw promptNotFound(taskType, [...new Set(packs.flatMap(({ prompts }) => Object.keys(prompts)))]);
  if (holders.length > 1) {
    const ids = listed(holders.map(({ id }) => id));
    throw new UsageError(`Several packs have the prompt ${quote(taskType)}.`, `Choose one with --id: ${ids}.`);
  }
  return new Registry(pack, { dialects });
}
