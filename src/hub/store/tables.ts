import type { Kysely } from "kysely";
import type { ArtifactKind } from "../../client/api.js";
import type { AuditAction, Delivery } from "../../client/audit.js";

/** Every table's key is `id`. An `artifact` is `namespace/name`. Times are RFC 3339 text, and structures are JSON text. */
export interface Tables {
  /** One row. Each write raises `epoch` first, so writes take turns and a cache can tell that it is stale. */
  pp_state: { id: string; epoch: number };
  pp_namespaces: {
    id: string;
    visibility: "private" | "public";
    uses: string;
    description: string;
    protected_aliases: string | null;
  };
  pp_environments: { id: string; namespace: string; name: string; vars: string };
  /** `revision` is the highest so far, even if that version was removed. */
  pp_artifacts: {
    id: string;
    namespace: string;
    name: string;
    kind: ArtifactKind;
    revision: number;
    latest_id: string | null;
  };
  pp_versions: VersionRow;
  pp_pins: { id: string; version_id: string; fragment_id: string };
  pp_aliases: { id: string; artifact: string; name: string; version_id: string };
  pp_alias_moves: {
    id: string;
    artifact: string;
    position: number;
    alias: string;
    version_id: string | null;
    author: string | null;
    /** Only where it is not the author. */
    key_name: string | null;
    at: string;
  };
  pp_drafts: {
    id: string;
    namespace: string;
    name: string;
    kind: "prompt" | "fragment";
    files: string;
    author: string | null;
    etag: string;
    updated_at: string;
    /** Of the version that it came from; 0 if there was none. A draft from before this column has null. */
    base_revision: number | null;
  };
  pp_assets: { id: string; version_id: string; info: string; created_at: string; is_complete: number };
  pp_keys: {
    id: string;
    hash: string;
    name: string;
    grants: string;
    created_at: string;
    revoked_at: string | null;
    expires_at: string | null;
    last_used_at: string | null;
  };
  /** The audit log. No row is ever changed or deleted, and ids sort in the order of writing. */
  pp_events: {
    id: string;
    at: string;
    action: AuditAction;
    namespace: string;
    subject: string;
    key_id: string;
    key_name: string;
    author: string | null;
    details: string;
  };
  pp_webhooks: { id: string; namespace: string; url: string; secret: string; actions: string; created_at: string };
  /** `due_at` is when a pending one may next be tried, and for any other when it ended. */
  pp_deliveries: {
    id: string;
    webhook_id: string;
    event_id: string;
    status: Delivery["status"];
    attempts: number;
    due_at: string;
    outcome: string | null;
  };
  /** The parts of a publish that is too large for one request. */
  pp_staged: { id: string; key_id: string; created_at: string; size: number; items: string };
  /** What became of each alias and namespace of the import under way, on which its later requests depend. */
  pp_imported_aliases: { id: string; is_applied: number };
}

export interface VersionRow {
  id: string;
  artifact: string;
  namespace: string;
  name: string;
  kind: ArtifactKind;
  revision: number;
  version: string;
  label: string | null;
  /** The version that the source named, or "". */
  declared: string;
  /** Tells whether a publish changes anything. */
  fingerprint: string;
  /** A `VersionInfo`. */
  info: string;
  /** A `VersionBody`. */
  body: string;
  pack: string;
  /** In lower case, for searching. Each tag has a line break on both sides. */
  tags: string;
  search: string;
  created_at: string;
  /** A removed version keeps its row, without its content, so that its numbers are never used again. */
  removed_at: string | null;
}

export type Database = Kysely<Tables>;
