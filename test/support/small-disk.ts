import { spawnSync } from "node:child_process";
import { tmpdir } from "node:os";

/** Runs a command with a disk of 2 MB at `folder`, which only that command sees. */
export const onSmallDisk = (folder) => [
  "unshare",
  "-rm",
  "sh",
  "-c",
  'mount -t tmpfs -o size=2m tmpfs "$0" && exec "$@"',
  folder,
];

export const NO_SMALL_DISKS = "This machine does not let a user mount a tmpfs.";

export function hasSmallDisks() {
  const [command, ...args] = onSmallDisk(tmpdir());
  return spawnSync(command, [...args, "true"]).status === 0;
}
