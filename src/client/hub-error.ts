import { PromptPackError } from "../runtime/error.js";
import type { HubDiagnostic } from "./api.js";

/** The HTTP status of each code. */
export const HUB_STATUS = {
  "hub-unauthorized": 401,
  "hub-forbidden": 403,
  "hub-not-found": 404,
  "hub-conflict": 409,
  "hub-too-large": 413,
  "hub-invalid": 422,
  "hub-rate-limited": 429,
  "hub-unavailable": 503,
} as const;

export type HubErrorCode = keyof typeof HUB_STATUS;

/** A request that a hub refused, or that could not reach it. */
export class HubError extends PromptPackError {
  readonly status: number;
  /** The faults of sources that did not compile. */
  declare readonly diagnostics?: HubDiagnostic[];
  /** The index of the item that `publishAll` refused. */
  declare readonly item?: number;
  /** How many seconds to wait before trying again. */
  declare readonly retryAfter?: number;

  constructor(
    code: HubErrorCode,
    message: string,
    details?: {
      diagnostics?: HubDiagnostic[];
      variables?: string[];
      item?: number;
      retryAfter?: number;
      cause?: unknown;
    },
  ) {
    super(code, message, details);
    this.status = HUB_STATUS[code];
  }
}
