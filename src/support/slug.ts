/** A name as an id: `Triage Tickets` becomes `triage-tickets`. `fallback` leads where no letter does. */
export function slug(name: string, fallback: string, keepsUnderscores = false): string {
  const plain = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const text = plain.replace(keepsUnderscores ? /[^a-z0-9_-]+/g : /[^a-z0-9]+/g, "-").replace(/^[-_]+/, "");
  return (/^[a-z]/.test(text) ? text : `${fallback}-${text}`).slice(0, 100).replace(/-+$/, "");
}
