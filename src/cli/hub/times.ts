const UNITS_MS: Record<string, number> = { m: 60_000, h: 3_600_000, d: 86_400_000 };

/** A span such as `90d` as a time that far from now. Anything else is left for the hub to read as a time. */
export function timeFrom(text: string | undefined, direction: "ago" | "ahead"): string | undefined {
  const [, count, unit = ""] = /^(\d{1,5})([mhd])$/.exec(text ?? "") ?? [];
  if (count === undefined) return text;
  const span = Number(count) * (UNITS_MS[unit] ?? 0);
  return new Date(Date.now() + (direction === "ago" ? -span : span)).toISOString();
}
