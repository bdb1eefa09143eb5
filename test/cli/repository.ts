import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { project } from "./project.js";

/** A git repository whose one commit has these files and links, but for what is in `node_modules`. */
export function committed(files, links = {}) {
  const demo = project({ ".gitignore": "node_modules\n", ...files });
  const link = (path, target) => {
    mkdirSync(dirname(join(demo.cwd, path)), { recursive: true });
    symlinkSync(target, join(demo.cwd, path));
  };
  for (const [path, target] of Object.entries(links)) link(path, target);
  const git = (...args) => demo.exec("git", ["-c", "user.name=ci", "-c", "user.email=ci@example.com", ...args]).stdout;
  git("init");
  git("add", ".");
  git("commit", "-m", "First");
  return { ...demo, git, link };
}
