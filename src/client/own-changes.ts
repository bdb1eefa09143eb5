import type { HubApi } from "./api.js";

/** The methods that can change what a reference selects, or what that holds. */
const CHANGES = new Set<unknown>([
  "publish",
  "publishAll",
  "publishDraft",
  "rollback",
  "remove",
  "setAlias",
  "removeAlias",
  "setEnvironment",
  "importRecords",
  "importPromptdb",
] satisfies (keyof HubApi)[]);

/** The same hub, which calls `onChange` after each such method. One that failed may have been applied all the same. */
export const noticingChanges = (hub: HubApi, onChange: () => void): HubApi =>
  new Proxy(hub, {
    get(target, name) {
      const member = Reflect.get(target, name);
      if (!CHANGES.has(name) || typeof member !== "function") return member;
      return async (...args: unknown[]) => {
        try {
          return await Reflect.apply(member, target, args);
        } finally {
          onChange();
        }
      };
    },
  });
