import type { Flag } from "../command.js";
import { CONFIG, JSON_FLAG, type JsonFlag } from "../flags.js";

export const HUB_FLAGS: Flag[] = [
  {
    long: "hub",
    value: { name: "url" },
    about: "the hub's address; the key is PROMPTPACK_API_KEY",
    conflicts: ["data"],
  },
  { long: "data", value: { name: "dir", isPath: true }, about: "a hub's data folder, to use without a server" },
  CONFIG,
  JSON_FLAG,
];

export interface HubFlags extends JsonFlag {
  hub?: string;
  data?: string;
  config?: string;
}

export const NAMESPACE: Flag = {
  long: "namespace",
  value: { name: "name" },
  about: "in place of the config's namespace",
};
export const AUTHOR: Flag = { long: "author", value: { name: "name" }, about: "who made the change" };

export const EXPECT: Flag = {
  long: "expect",
  value: { name: "version|none" },
  about: "refuse unless the alias points there until now",
};

export const RELEASE_FLAGS: Flag[] = [
  { long: "alias", value: { name: "name" }, about: "an alias to move to the version" },
  AUTHOR,
  { long: "changelog", value: { name: "text" }, about: "what changed, and why" },
];

export interface ReleaseFlags {
  alias?: string;
  author?: string;
  changelog?: string;
}
