import { isEnforced } from "../../engine/validators/enforced.js";
import type { Pack } from "../../format/index.js";
import { hashedContent } from "../../runtime/integrity.js";
import { extensionOf } from "../../runtime/pack.js";
import { hashOf } from "../emit/hash.js";

/**
 * The same pack in format 1, with the hash that it then has, if only its validators kept it from that. Each prompt
 * keeps its own hash, since it means what it did.
 */
export function inFirstFormat(original: Pack): { pack: Pack; hash: string } | undefined {
  if (!extensionOf(original)?.only_for_validators) return undefined;
  const pack = structuredClone(original);
  const validators = Object.values(pack.prompts).flatMap((prompt) => prompt.validators ?? []);
  for (const validator of validators.filter(isEnforced)) validator.fail_on_violation = true;
  const extension = extensionOf(pack) ?? { format: 1 };
  extension.format = 1;
  delete extension.only_for_validators;
  const hash = hashOf(hashedContent(pack));
  extension.integrity = hash;
  return { pack, hash };
}
