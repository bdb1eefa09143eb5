import { ANY_OBJECT, described, fields, INTEGER, list, map, named, nullable, passedOn, TEXT } from "../../shape.js";

export const MAYBE_TEXT = nullable(TEXT);
export const SPEC = named("PromptdbSpec", described("As schema/promptdb.json describes it.", ANY_OBJECT));

const REF = named(
  "PromptdbRef",
  fields({ namespace: TEXT, name: TEXT, selector: TEXT, resource_id: TEXT, full_name: TEXT }),
);

export const ASSET = named(
  "PromptdbAsset",
  fields({
    asset_id: TEXT,
    version_id: TEXT,
    kind: TEXT,
    storage_backend: TEXT,
    bucket: TEXT,
    object_key: TEXT,
    content_type: TEXT,
    byte_size: INTEGER,
    checksum_sha256: TEXT,
    metadata_json: map(TEXT),
    created_at: TEXT,
  }),
);

export const VERSION = named(
  "PromptdbVersion",
  fields({
    version_id: TEXT,
    namespace: TEXT,
    name: TEXT,
    revision: INTEGER,
    user_version: MAYBE_TEXT,
    spec: SPEC,
    created_by: MAYBE_TEXT,
    created_at: TEXT,
    aliases: list(TEXT),
    assets: list(ASSET),
    ref: REF,
  }),
);

export const RENDER = named(
  "PromptdbRender",
  fields({ ref: REF, version: VERSION, text: MAYBE_TEXT, messages: list(passedOn()) }),
);
