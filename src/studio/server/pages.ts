import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import type { Handler, Hono } from "hono";
import { accepts } from "hono/accepts";
import { inPackage } from "../../hub/package-path.js";
import { INFO_PATH, type StudioInfo } from "../api.js";

const TYPES: Record<string, string> = {
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".png": "image/png",
};

const HEADERS = {
  "cache-control": "no-cache",
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
};

const policy = (nonce: string): string =>
  [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; ");

/** Compresses the file once, when a browser first asks for it. */
function fileHandler(content: Buffer<ArrayBuffer>, type: string): Handler {
  const headers = { ...HEADERS, "content-type": type, vary: "accept-encoding" };
  let compressed: Promise<Buffer<ArrayBuffer>> | undefined;
  return async (context) => {
    if (accepts(context, { header: "Accept-Encoding", supports: ["gzip"], default: "identity" }) !== "gzip")
      return context.body(content, 200, headers);
    compressed ??= promisify(gzip)(content);
    return context.body(await compressed, 200, { ...headers, "content-encoding": "gzip" });
  };
}

/** Serves the browser app. Each of its files has a route of its own, so no request names a path on disk. */
export function addPages(app: Hono, info: StudioInfo): void {
  const folder = inPackage("dist/studio");
  const page = readFileSync(join(folder, "index.html"), "utf8");
  app.get("/", (context) => {
    const nonce = randomBytes(16).toString("hex");
    return context.html(page.replaceAll("CSP_NONCE", nonce), 200, {
      ...HEADERS,
      "content-security-policy": policy(nonce),
    });
  });
  for (const name of readdirSync(folder)) {
    const type = TYPES[extname(name)];
    if (type) app.get(`/${name}`, fileHandler(readFileSync(join(folder, name)), type));
  }
  app.get("/favicon.ico", (context) => context.body(null, 204));
  app.get(INFO_PATH, (context) => context.json(info, 200, HEADERS));
}
