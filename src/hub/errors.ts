import { HubError } from "../client/hub-error.js";
import { messageOf } from "../runtime/error.js";
import { errorCode } from "../support/files.js";

export const invalid = (message: string): HubError => new HubError("hub-invalid", message);
export const conflict = (message: string): HubError => new HubError("hub-conflict", message);
export const notFound = (message: string): HubError => new HubError("hub-not-found", message);

/** A 503 whose `summary` a caller may read. The message adds the cause, which may name the database or the bucket. */
export class Unavailable extends HubError {
  constructor(
    readonly summary: string,
    cause?: unknown,
  ) {
    const reason = cause === undefined ? "" : messageOf(cause) || errorCode(cause);
    super("hub-unavailable", reason ? `${summary} Cause: ${reason}` : summary, { cause });
  }
}

export class DiskFull extends Unavailable {
  constructor(whose: "database" | "storage", cause?: unknown) {
    super(`The disk of the hub's ${whose} is full, so nothing can be written.`, cause);
  }
}
