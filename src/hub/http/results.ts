import { choice, FLAG, fields, INTEGER, list, named, OBJECT, passedOn, type Shape, TEXT, text } from "../shape.js";
import { ASSET_DETAILS } from "../store/assets.js";
import { ACTION } from "../store/audit.js";
import { DRAFT_KIND, FILES, KIND } from "../store/input.js";
import { GRANTS } from "../store/keys.js";
import { NAMESPACE_SETTINGS } from "../store/namespaces.js";
import { BUMP } from "../store/publish-input.js";

export const TEXTS = list(TEXT);

export const page = (item: Shape): Shape =>
  fields({ items: list(item) }, { next: text("The next page's cursor. The last page has none.") });

export const DIAGNOSTICS = list(
  named(
    "Diagnostic",
    fields(
      { code: TEXT, severity: choice("error", "warning"), message: TEXT, hint: TEXT, notes: list(OBJECT) },
      { file: TEXT, line: INTEGER, column: INTEGER, length: INTEGER, lineText: TEXT },
    ),
  ),
);

export const FAILURE = named(
  "Failure",
  fields(
    {
      code: text("As in hub-not-found."),
      detail: {
        ...passedOn(),
        anyOf: [TEXT, list(OBJECT)],
        description: "The cause. A 422 of promptdb's routes has a list.",
      },
    },
    { diagnostics: DIAGNOSTICS, variables: TEXTS, item: INTEGER, retryAfter: INTEGER },
  ),
);

export const NAMESPACE = named("Namespace", fields({ name: TEXT, ...NAMESPACE_SETTINGS }, { protectedAliases: TEXTS }));

export const ASSET = named(
  "Asset",
  fields({
    id: TEXT,
    versionId: TEXT,
    name: TEXT,
    ...ASSET_DETAILS,
    size: INTEGER,
    sha256: TEXT,
    storage: fields({ backend: choice("local", "s3"), bucket: TEXT, key: TEXT }),
    createdAt: TEXT,
  }),
);

const PIN = named("Pin", fields({ reference: TEXT, namespace: TEXT, name: TEXT, version: TEXT, id: TEXT, hash: TEXT }));
const FACTS = {
  id: TEXT,
  namespace: TEXT,
  name: TEXT,
  kind: KIND,
  revision: INTEGER,
  version: TEXT,
  hash: TEXT,
  tags: TEXTS,
  metadata: OBJECT,
  models: TEXTS,
  imports: list(PIN),
  environments: TEXTS,
  aliases: TEXTS,
  createdAt: TEXT,
};
const NOTES = { label: TEXT, author: TEXT, keyName: TEXT, changelog: TEXT, description: TEXT, isFromDraft: FLAG };

export const SUMMARY = named("VersionSummary", fields(FACTS, NOTES));
const VERSION_FACTS = { ...FACTS, files: FILES, assets: list(ASSET) };
export const VERSION = named("Version", fields(VERSION_FACTS, NOTES));

export const DIFF = fields({
  from: SUMMARY,
  to: SUMMARY,
  bump: choice("major", "minor", "patch", "none"),
  changes: list(fields({ bump: BUMP, path: TEXTS, message: TEXT }, { diff: TEXT, tokens: OBJECT })),
  diff: TEXT,
});
export const MOVED = named("MovedVersion", fields(VERSION_FACTS, { ...NOTES, warnings: TEXTS, aliasDiff: DIFF }));

export const PUBLISHED = named(
  "PublishResult",
  fields(
    { created: FLAG, version: VERSION, diagnostics: DIAGNOSTICS, warnings: TEXTS },
    { diff: DIFF, aliasDiff: DIFF },
  ),
);

const DRAFT_FACTS = { namespace: TEXT, name: TEXT, kind: DRAFT_KIND, etag: TEXT, updatedAt: TEXT };
const DRAFT_NOTES = { author: TEXT, base: TEXT, behind: TEXT };
export const DRAFT_SUMMARY = named("DraftSummary", fields(DRAFT_FACTS, DRAFT_NOTES));
export const DRAFT = named("Draft", fields({ ...DRAFT_FACTS, files: FILES }, DRAFT_NOTES));

export const KEY_FACTS = { id: TEXT, name: TEXT, grants: GRANTS, createdAt: TEXT };
export const KEY = named("Key", fields(KEY_FACTS, { revokedAt: TEXT, expiresAt: TEXT, lastUsedAt: TEXT }));

export const EVENT = named(
  "AuditEvent",
  fields(
    {
      id: TEXT,
      at: TEXT,
      action: ACTION,
      namespace: TEXT,
      subject: TEXT,
      key: fields({ id: TEXT, name: TEXT }),
      details: OBJECT,
    },
    { author: text("The name that the caller claimed, if it is not the key's.") },
  ),
);

export const IMPORTED = named(
  "ImportResult",
  fields({ imported: INTEGER, skipped: INTEGER, failed: list(fields({ item: TEXT, reason: TEXT })) }),
);
