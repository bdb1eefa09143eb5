import picomatch from "picomatch/posix.js";

/** A pattern for paths, such as `agents/*.md`. */
export interface Glob {
  /** The folder above the first step that has a wildcard. All that matches is below it. */
  base: string;
  matches(file: string): boolean;
}

export const isGlob = (path: string): boolean => /[*?]|\[.+\]|\{.*,.*\}/.test(path);

/** `pattern` is a normal path. */
export function parseGlob(pattern: string): Glob {
  const steps = pattern.split("/");
  const firstWild = steps.findIndex((step) => /[*?[{]/.test(step));
  const base = steps.slice(0, firstWild).join("/") || (pattern.startsWith("/") ? "/" : ".");
  const prefix = base === "." ? "" : base.replace(/\/?$/, "/");
  const matchesRest = picomatch(steps.slice(firstWild).join("/").normalize("NFC"), { dot: true, nonegate: true });
  return {
    base,
    matches: (file) => file.startsWith(prefix) && matchesRest(file.slice(prefix.length).normalize("NFC")),
  };
}

/** Whether a file is the one named, is below the folder named, or fits the pattern. */
export function pathMatcher(path: string): (file: string) => boolean {
  const glob = isGlob(path) ? parseGlob(path) : undefined;
  return (file) => path === "." || file === path || file.startsWith(`${path}/`) || (glob?.matches(file) ?? false);
}

/** Whether a path or a pattern says how its files end, as `rules/*.mdc` does and `rules/**` does not. */
export const namesExtension = (path: string): boolean => /[^/.]\.[^/*?.]+$|\}$/.test(path);
