import { messageOf } from "../../runtime/error.js";
import { errorCode } from "../../support/files.js";
import { fileUnreadable } from "../diagnostics/catalogue/files.js";
import type { Finding } from "../diagnostics/finding.js";

const REASONS: Record<string, string> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ENOENT: "it does not exist, or is a broken link",
  ELOOP: "it is a link to itself",
  EISDIR: "it is a folder",
};

export const unreadable = (path: string, error: unknown): Finding =>
  fileUnreadable(undefined, { path, reason: REASONS[errorCode(error) ?? ""] ?? messageOf(error) });
