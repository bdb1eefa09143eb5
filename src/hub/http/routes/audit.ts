import { AUDIT_QUERY } from "../../store/audit.js";
import { EVENT, page } from "../results.js";
import { operation } from "../route.js";
import { nativeRoutes } from "./native.js";

export const AUDIT_ROUTES = nativeRoutes("Audit log and webhooks", {
  auditLog: operation({
    summary: "List who changed what, newest first",
    needs: "write",
    query: AUDIT_QUERY,
    result: page(EVENT),
    handle: ({ hub, params }) => hub.auditLog(params),
  }),
});
