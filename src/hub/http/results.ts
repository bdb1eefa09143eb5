import { choice, FLAG, fields, INTEGER, list, named, OBJECT, passedOn, type Shape, TEXT, text } from "../shape.js";
import { ASSET_DETAILS } from "../store/assets.js";
import { DRAFT_KIND, FILES, KIND } from "../store/input.js";
import { GRANTS } from "../store/keys.js";
import { NAMESPACE_SETTINGS } from "../store/namespaces.js";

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
    { diagnostics: DIAGNOSTICS, variables: TEXTS },
  ),
);

export const NAMESPACE = named("Namespace", fields({ name: TEXT, ...NAMESPACE_SETTINGS }));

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
const NOTES = { label: TEXT, author: TEXT, changelog: TEXT, description: TEXT, isFromDraft: FLAG };

export const SUMMARY = named("VersionSummary", fields(FACTS, NOTES));
export const VERSION = named("Version", fields({ ...FACTS, files: FILES, assets: list(ASSET) }, NOTES));

export const PUBLISHED = named(
  "PublishResult",
  fields({ created: FLAG, version: VERSION, diagnostics: DIAGNOSTICS, warnings: TEXTS }),
);

const DRAFT_FACTS = { namespace: TEXT, name: TEXT, kind: DRAFT_KIND, etag: TEXT, updatedAt: TEXT };
export const DRAFT_SUMMARY = named("DraftSummary", fields(DRAFT_FACTS, { author: TEXT }));
export const DRAFT = named("Draft", fields({ ...DRAFT_FACTS, files: FILES }, { author: TEXT }));

export const KEY_FACTS = { id: TEXT, name: TEXT, grants: GRANTS, createdAt: TEXT };
export const KEY = named("Key", fields(KEY_FACTS, { revokedAt: TEXT }));

export const IMPORTED = named(
  "ImportResult",
  fields({ imported: INTEGER, skipped: INTEGER, failed: list(fields({ item: TEXT, reason: TEXT })) }),
);
