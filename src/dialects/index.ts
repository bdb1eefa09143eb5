import type { Dialect } from "../runtime/options.js";
import { libraries } from "./libraries.js";
import { createDialects } from "./parsers.js";
import type { DialectName } from "./template.js";

/**
 * Renderers for the templates that stay in their own language: `loadPack(source, { dialects })`.
 *
 * @example
 * const shop = await loadPack("dist/shop.pack.json", { dialects });
 */
export const dialects: Record<DialectName, Dialect> = /* @__PURE__ */ createDialects(libraries);
