import satisfies from "semver/functions/satisfies.js";
import valid from "semver/functions/valid.js";

const DEFAULT_VERSION = "1.0.0";
const PLAIN_VERSION = /^(?:0|[1-9]\d{0,8})\.(?:0|[1-9]\d{0,8})\.(?:0|[1-9]\d{0,8})$/;

export interface Version {
  version: string;
  /** What the source said, if that is no semantic version. */
  label?: string;
}

/** Pads a short version, and keeps a leading `v` as other compilers do. */
export function readVersion(text: string | undefined): Version {
  if (text === undefined) return { version: DEFAULT_VERSION };
  if (PLAIN_VERSION.test(text)) return { version: text };
  const [, prefix, major, minor = "0", patch = "0", rest] =
    /^(v?)(\d+)(?:\.(\d+))?(?:\.(\d+))?([-+]\S+)?$/.exec(text) ?? [];
  const version = `${prefix}${major}.${minor}.${patch}${rest ?? ""}`;
  // Padding would make 2026-01-31 a prerelease of version 2026.
  const isDate = /^\d+-/.test(text);
  return major !== undefined && !isDate && valid(version) ? { version } : { version: DEFAULT_VERSION, label: text };
}

/** `*` takes a prerelease too. */
export const fitsRange = (version: string, range = "*"): boolean => range === "*" || satisfies(version, range);
