import { invalid } from "../errors.js";

/** SQLAlchemy's URLs name a driver, as in postgresql+psycopg. */
export const POSTGRES = /^postgres(?:ql)?(?:\+\w+)?:/;

/** What `pg` is to try, in order, for each of libpq's modes. `no-verify` is a mode of `pg`'s own. */
const ATTEMPTS: Record<string, string[]> = {
  disable: ["disable"],
  allow: ["disable", "require"],
  prefer: ["require", "disable"],
  require: ["require"],
  "no-verify": ["prefer"],
  "verify-ca": ["verify-ca"],
  "verify-full": ["verify-full"],
};

/** The URLs to try in turn, so that `sslmode` means what it means to psql. */
export function connectionStrings(given: string, env: Record<string, string | undefined>): string[] {
  const url = given.replace(POSTGRES, "postgres:");
  const query = new URLSearchParams(/\?(.*)$/s.exec(url)?.[1]);
  // `ssl` is a setting of `pg`'s own.
  if (query.has("ssl") && !query.has("sslmode")) return [url];

  const authority = query.get("sslrootcert") || env.PGSSLROOTCERT;
  const hasOwnAuthority = Boolean(authority) && authority !== "system";
  // A URL that names certificates must never fall back to a plain connection.
  const usual = query.has("sslrootcert") || query.has("sslcert") ? "verify-full" : "prefer";
  const asked = query.get("sslmode") || env.PGSSLMODE || usual;
  if (!Object.hasOwn(ATTEMPTS, asked))
    throw invalid(`The database's sslmode must be one of: ${Object.keys(ATTEMPTS).join(", ")}.`);
  // Anyone can get a certificate from a public authority, so there the host's name must match too.
  const needsName = authority === "system" || (asked === "verify-ca" && !hasOwnAuthority);

  return (ATTEMPTS[needsName && asked !== "disable" ? "verify-full" : asked] ?? []).map((sslmode) => {
    const sslrootcert = hasOwnAuthority && sslmode !== "disable" ? `${authority}` : "";
    // Of two parameters with one name, `pg` takes the last.
    return `${url}${url.includes("?") ? "&" : "?"}${new URLSearchParams({ sslmode, sslrootcert, uselibpqcompat: "true" })}`;
  });
}
