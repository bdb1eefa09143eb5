import { promptdbRoutes } from "../promptdb/routes.js";
import type { Route } from "../route.js";
import { KEY_ROUTES, NAMESPACE_ROUTES, TRANSFER_ROUTES } from "./admin.js";
import { ASSET_ROUTES } from "./assets.js";
import { AUDIT_ROUTES } from "./audit.js";
import { DRAFT_ROUTES } from "./drafts.js";
import { ELACITY_ROUTE } from "./elacity.js";
import { ALIAS_ROUTES, VERSION_ROUTES } from "./versions.js";

/** Every route that takes a key. */
export const hubRoutes = (apiPrefix = "/api/v1"): Route[] => [
  ...VERSION_ROUTES,
  ...ALIAS_ROUTES,
  ...DRAFT_ROUTES,
  ...ASSET_ROUTES,
  ...NAMESPACE_ROUTES,
  ...KEY_ROUTES,
  ...AUDIT_ROUTES,
  ...TRANSFER_ROUTES,
  ...promptdbRoutes(apiPrefix),
  ELACITY_ROUTE,
];
