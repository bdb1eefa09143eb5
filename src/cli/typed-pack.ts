import { assertTypes } from "../compiler/service.js";
import { pack as packShape } from "../format/generated/validate-pack.js";
import type { Pack } from "../format/index.js";
import { assertPack } from "../runtime/pack.js";
import { nameOf, readPackFile } from "./input.js";

/** An invalid pack is worth a look too, so only a value of the wrong type is refused. */
export async function readTypedPack(path: string): Promise<Pack> {
  const document = await readPackFile(path);
  const pack = document.value;
  assertPack(pack, nameOf(path));
  assertTypes(packShape, document);
  return pack;
}
