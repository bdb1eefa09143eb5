import { shapeErrors } from "../compiler/data/shape.js";
import { shapeFault } from "../compiler/data/shape-faults.js";
import { CompileError, toDiagnostics } from "../compiler/diagnostics/diagnostic.js";
import { pack as packShape } from "../format/generated/validate-pack.js";
import type { Pack } from "../format/index.js";
import { assertPack } from "../runtime/pack.js";
import { nameOf, readPackFile } from "./input.js";

/** An invalid pack is worth a look too, so only a value of the wrong type is refused. */
export async function readTypedPack(path: string): Promise<Pack> {
  const { value: pack, place } = await readPackFile(path);
  assertPack(pack, nameOf(path));
  const errors = shapeErrors(packShape, pack).filter(({ keyword }) => keyword === "type");
  if (errors.length > 0) throw new CompileError(toDiagnostics(errors.map((error) => shapeFault(error, place))));
  return pack;
}
