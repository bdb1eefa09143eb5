import type { Argument, CommandGroup, CommandSpec } from "../command.js";
import { ENV, FILE, FROM, ID, OUT, STATE_FLAGS, STRICT, TYPES, VALUE_FLAGS, VAR } from "../flags.js";
import { LOG, WEBHOOKS } from "./audit-commands.js";
import { AUTHOR, EXPECT, HUB_FLAGS, NAMESPACE, RELEASE_FLAGS } from "./flags.js";

const REF: Argument = { name: "ref", about: "namespace/name, with an optional :selector" };
const IN_NAMESPACE: Argument = { name: "namespace", about: "the namespace" };
const ENVIRONMENT: Argument = { name: "env", about: "the environment's name" };

const KEY: CommandGroup = {
  name: "key",
  about: "create, list and revoke API keys",
  commands: [
    {
      name: "create",
      about: "make a key, and print it this once",
      argument: [
        { name: "name", about: "what the key is for" },
        { name: "grants", about: "more of them, as in --grant a=read b=read", isOptional: true, repeats: true },
      ],
      flags: [
        {
          long: "grant",
          value: { name: "namespace=level", repeats: true },
          about: "read, write or admin of a namespace, of acme/* or of *",
          isRequired: true,
        },
        { long: "expires", value: { name: "when" }, about: "a date, a time, or a span such as 12h or 90d" },
        ...HUB_FLAGS,
      ],
      load: async () => ({ run: (await import("../commands/hub/key.js")).create }),
    },
    {
      name: "list",
      about: "list the keys, without their secrets",
      flags: HUB_FLAGS,
      load: async () => ({ run: (await import("../commands/hub/key.js")).list }),
    },
    {
      name: "revoke",
      about: "end a key's access",
      argument: { name: "id", about: "the key's id" },
      flags: HUB_FLAGS,
      load: async () => ({ run: (await import("../commands/hub/key.js")).revoke }),
    },
  ],
};

const NAMESPACES: CommandGroup = {
  name: "namespace",
  about: "list and set up namespaces",
  commands: [
    {
      name: "list",
      about: "list the namespaces",
      flags: HUB_FLAGS,
      load: async () => ({ run: (await import("../commands/hub/namespace.js")).list }),
    },
    {
      name: "set",
      about: "create or change a namespace",
      argument: IN_NAMESPACE,
      flags: [
        {
          long: "visibility",
          value: { name: "who", choices: ["private", "public"] },
          about: "any key reads a public one",
        },
        {
          long: "uses",
          value: { name: "namespace", repeats: true },
          about: 'where else imports are looked for; "" is nowhere',
        },
        {
          long: "protect",
          value: { name: "alias", repeats: true },
          about: 'the aliases that only an admin may move; "" is none',
        },
        { long: "description", value: { name: "text" }, about: "what it is for" },
        ...HUB_FLAGS,
      ],
      load: async () => ({ run: (await import("../commands/hub/namespace.js")).set }),
    },
  ],
};

const ENVIRONMENTS: CommandGroup = {
  name: "env",
  about: "the variables that each environment fixes",
  commands: [
    {
      name: "list",
      about: "list a namespace's environments",
      argument: IN_NAMESPACE,
      flags: HUB_FLAGS,
      load: async () => ({ run: (await import("../commands/hub/env.js")).list }),
    },
    {
      name: "set",
      about: "set variables of an environment, and keep its others",
      argument: [IN_NAMESPACE, ENVIRONMENT],
      flags: [
        { ...VAR, about: "a variable's value" },
        ...VALUE_FLAGS.filter(({ long }) => long === "vars"),
        { long: "unset", value: { name: "name", repeats: true }, about: "a variable to take out" },
        ...HUB_FLAGS,
      ],
      load: async () => ({ run: (await import("../commands/hub/env.js")).set }),
    },
    {
      name: "remove",
      about: "remove an environment",
      argument: [IN_NAMESPACE, ENVIRONMENT],
      flags: HUB_FLAGS,
      load: async () => ({ run: (await import("../commands/hub/env.js")).remove }),
    },
  ],
};

const READING: CommandSpec[] = [
  {
    name: "list",
    about: "list every version",
    flags: HUB_FLAGS,
    load: async () => ({ run: (await import("../commands/hub/list.js")).versions }),
  },
  {
    name: "search",
    about: "find prompts, fragments and packs",
    argument: { name: "text", about: "a part of the name, the description, a tag or the text", isOptional: true },
    flags: [
      { ...NAMESPACE, about: "only in this namespace" },
      { long: "kind", value: { name: "kind", choices: ["prompt", "fragment", "pack"] }, about: "only of this kind" },
      { long: "name", value: { name: "text" }, about: "a part of the name" },
      { long: "tag", value: { name: "tag" }, about: "only with this tag" },
      ...HUB_FLAGS,
    ],
    load: async () => ({ run: (await import("../commands/hub/list.js")).search }),
  },
  {
    name: "versions",
    about: "list the versions of one name",
    argument: { name: "ref", about: "namespace/name" },
    flags: HUB_FLAGS,
    load: async () => ({ run: (await import("../commands/hub/list.js")).versions }),
  },
  {
    name: "dependants",
    about: "list the versions that import a fragment",
    argument: REF,
    flags: HUB_FLAGS,
    load: async () => ({ run: (await import("../commands/hub/list.js")).dependants }),
  },
  {
    name: "resolve",
    about: "show the version that a reference selects",
    argument: REF,
    flags: HUB_FLAGS,
    load: () => import("../commands/hub/resolve.js"),
  },
  {
    name: "render",
    about: "print a published prompt with its values filled in",
    argument: REF,
    flags: [
      ...STATE_FLAGS,
      ENV,
      { long: "prompt", value: { name: "name" }, about: "which prompt of a pack" },
      ...HUB_FLAGS,
    ],
    load: () => import("../commands/hub/render.js"),
  },
  {
    name: "diff",
    about: "compare two versions, and grade each change",
    argument: [
      { name: "ref", about: "namespace/name; with a :selector, it is the older side" },
      { name: "from", about: "a selector or a reference", isOptional: true },
      { name: "to", about: "a selector or a reference; the default is latest", isOptional: true },
    ],
    flags: [{ long: "source", about: "compare the source files instead" }, ...HUB_FLAGS],
    load: () => import("../commands/hub/diff.js"),
  },
];

const CHANGING: CommandSpec[] = [
  {
    name: "register-file",
    about: "add one file as a new version, as promptdb does",
    argument: [{ ...FILE, about: "a prompt's file" }, IN_NAMESPACE, { name: "name", about: "its name in the hub" }],
    flags: [
      {
        long: "kind",
        value: { name: "kind", choices: ["string", "chat"] },
        about: "read a text file as promptdb does",
      },
      {
        long: "message-role",
        value: { name: "role", choices: ["system", "human", "ai", "generic"] },
        about: "for --kind chat; the default is human",
      },
      { long: "alias", value: { name: "name" }, about: "an alias to move to the version" },
      { ...AUTHOR, long: "created-by", alias: "author" },
      { long: "user-version", value: { name: "text" }, about: "a version or a label, in place of the file's" },
      ...HUB_FLAGS,
    ],
    load: () => import("../commands/hub/register-file.js"),
  },
  {
    name: "alias",
    about: "point an alias at a version, or show where aliases have pointed",
    argument: [REF, { name: "alias", about: "without it, the history of all", isOptional: true }],
    flags: [
      { long: "remove", about: "remove the alias", conflicts: ["history"] },
      { long: "history", about: "show its moves, and change nothing", conflicts: ["expect"] },
      EXPECT,
      AUTHOR,
      ...HUB_FLAGS,
    ],
    load: () => import("../commands/hub/alias.js"),
  },
  {
    name: "rollback",
    about: "publish an earlier version again, as a new one",
    argument: { name: "ref", about: "namespace/name:selector" },
    flags: [...RELEASE_FLAGS, EXPECT, ...HUB_FLAGS],
    load: () => import("../commands/hub/rollback.js"),
  },
  {
    name: "remove",
    about: "remove a version that nothing imports",
    argument: REF,
    flags: [{ long: "all", about: "remove every version of the name" }, ...HUB_FLAGS],
    load: () => import("../commands/hub/remove.js"),
  },
];

const COPYING: CommandSpec[] = [
  {
    name: "export-file",
    about: "write one version in promptdb's shape",
    argument: [REF, { ...FILE, about: "YAML for .yaml and .yml, else JSON; - is standard output" }],
    flags: HUB_FLAGS,
    load: () => import("../commands/hub/export-file.js"),
  },
  {
    name: "export",
    about: "write all that the hub holds, as JSON lines",
    argument: { ...FILE, about: "the default is standard output", isOptional: true },
    flags: HUB_FLAGS,
    load: () => import("../commands/hub/export.js"),
  },
  {
    name: "import",
    about: "read an export, or copy from promptdb",
    argument: { ...FILE, about: "an export; - is standard input", isOptional: true },
    flags: [
      {
        long: "from-promptdb",
        value: { name: "url|file", isPath: true },
        about: "a promptdb server, or its saved /versions",
      },
      ...HUB_FLAGS,
    ],
    load: () => import("../commands/hub/import.js"),
  },
];

/** The commands that talk to a hub. */
export const HUB_COMMANDS: CommandGroup["commands"] = [
  {
    name: "publish",
    about: "publish the project's fragments and prompts to a hub",
    argument: {
      name: "paths",
      about: "only these, with the fragments that they need",
      isPath: true,
      isOptional: true,
      repeats: true,
    },
    flags: [
      NAMESPACE,
      {
        long: "bump",
        value: { name: "level", choices: ["major", "minor", "patch"] },
        about: "how far to raise what changed",
      },
      ...RELEASE_FLAGS,
      { long: "dry-run", about: "list each next version and its diff, and publish nothing" },
      { long: "pack", about: "publish the built pack instead" },
      ID,
      FROM,
      { ...ENV, about: `with --pack, ${ENV.about}` },
      { ...VAR, about: "with --pack, fix a variable at build time" },
      STRICT,
      ...HUB_FLAGS,
    ],
    load: () => import("../commands/publish.js"),
  },
  {
    name: "pull",
    about: "fetch a published prompt or pack, as a pack",
    argument: REF,
    flags: [OUT, TYPES, ENV, ...HUB_FLAGS],
    load: () => import("../commands/pull.js"),
  },
  {
    name: "install",
    about: "pin the project's imports in promptpack.lock.json",
    flags: [NAMESPACE, FROM, ...HUB_FLAGS],
    load: async () => ({ run: (await import("../commands/install.js")).install }),
  },
  {
    name: "update",
    about: "move pins to the highest versions that fit",
    argument: { name: "names", about: "the fragments; the default is all", isOptional: true, repeats: true },
    flags: [NAMESPACE, FROM, ...HUB_FLAGS],
    load: async () => ({ run: (await import("../commands/install.js")).update }),
  },
  {
    name: "hub",
    about: "look at and manage what a hub holds",
    commands: [...READING, LOG, ...CHANGING, ...COPYING, KEY, WEBHOOKS, NAMESPACES, ENVIRONMENTS],
  },
];
