import type { ArtifactKind, VersionSummary } from "../../../client/api.js";
import { allPages } from "../../../client/paging.js";
import type { ExitCode } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { type Columns, printTable } from "../../hub/report.js";

type SearchFlags = HubFlags & { namespace?: string; kind?: ArtifactKind; name?: string; tag?: string };

const IDENTITY: Columns<VersionSummary> = {
  name: ({ namespace, name }) => `${namespace}/${name}`,
  kind: ({ kind }) => kind,
  version: ({ version }) => version,
};

const HISTORY: Columns<VersionSummary> = {
  ...IDENTITY,
  rev: ({ revision }) => revision,
  label: ({ label }) => label,
  aliases: ({ aliases }) => aliases.join(", "),
  id: ({ id }) => id,
  created: ({ createdAt }) => createdAt,
  author: ({ author }) => author,
  key: ({ keyName }) => keyName,
  changelog: ({ changelog }) => changelog,
};

export const versions = (flags: HubFlags, ref?: string): Promise<ExitCode> =>
  runOnHub(flags, async (hub) =>
    printTable(flags, await allPages((paging) => hub.listVersions(ref, paging)), HISTORY, "There are no versions."),
  );

export const dependants = (flags: HubFlags, ref: string): Promise<ExitCode> =>
  runOnHub(flags, async (hub) =>
    printTable(flags, await allPages((paging) => hub.dependants(ref, paging)), IDENTITY, "Nothing imports it."),
  );

export const search = (flags: SearchFlags, text?: string): Promise<ExitCode> =>
  runOnHub(flags, async (hub) => {
    const { namespace, kind, name, tag } = flags;
    const found = await allPages((paging) => hub.search({ namespace, kind, name, tag, text, ...paging }));
    const columns: Columns<VersionSummary> = {
      ...IDENTITY,
      tags: ({ tags }) => tags.join(", "),
      description: ({ description }) => description,
    };
    printTable(flags, found, columns, "Nothing matches.");
  });
