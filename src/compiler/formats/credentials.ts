import { isRecord } from "../../runtime/values.js";
import type { Place } from "../diagnostics/place.js";

const CREDENTIAL = /(?:key|secret|token|password|authorization|connection_?string)$/i;

/** `${env:NAME}` and `<your key>` give nothing away. */
const STAND_IN = /^(?:\$\{.*\}|\$[A-Z_][A-Z\d_]*|<.*>)?$/;

/** The keys, tokens and passwords that are written into the settings of a connection. */
export function credentialsIn(value: unknown, place: Place): Place[] {
  return Object.entries(isRecord(value) ? value : {}).flatMap(([key, inner]) => {
    if (typeof inner !== "string") return credentialsIn(inner, place.at(key));
    return CREDENTIAL.test(key) && !STAND_IN.test(inner) ? place.key(key) : [];
  });
}
