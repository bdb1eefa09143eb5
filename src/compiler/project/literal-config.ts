import { runInThisContext } from "node:vm";

const GAP = String.raw`\s|//.*$|/\*[^*]*\*+(?:[^/*][^*]*\*+)*/`;
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const KEY = String.raw`[A-Za-z_$][\w$]*:`;
const SCALAR = String.raw`(?:true|false|null|-?\d+(?:\.\d+)?)\b`;
const DATA_TOKEN = new RegExp(`${GAP}|${STRING}|${KEY}|${SCALAR}|[{}[\\],:]`, "gmy");

const FRAME =
  /^\s*import \{ defineConfig \} from ["']promptpack["'][;\r\n]\s*export default defineConfig\((.*)\);?\s*$/s;

/**
 * The value of a config that only hands plain data to `defineConfig`, as most do. It has no types to strip and no files
 * to bundle, so it is spared esbuild's start. Any other config gives `undefined`.
 */
export function literalConfig(text: string): unknown {
  const data = FRAME.exec(text)?.[1];
  if (data === undefined || data.replace(DATA_TOKEN, "") !== "") return undefined;
  try {
    return runInThisContext(`"use strict"; ((config) => config)(${data})`);
  } catch {
    // esbuild reads it next, and reports the fault with its place.
    return undefined;
  }
}
