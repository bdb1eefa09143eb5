import { quote } from "../support/wording.js";
import { UsageError } from "./command.js";

export function readPort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new UsageError(`--port takes a number from 0 to 65535, not ${quote(text)}.`);
}
