/** What one render may spend, so that no template can hang or exhaust its host. */
export const LIMITS = {
  "items in a range": 100_000,
  "nested macro calls": 100,
  "nested partials": 100,
  steps: 5_000_000,
  "characters or items in a value": 20_000_000,
  "digits of precision": 1000,
};

export function bounded(amount: number, what: keyof typeof LIMITS = "characters or items in a value"): number {
  if (amount > LIMITS[what]) throw new Error(`it passes the limit of ${LIMITS[what]} ${what}`);
  return amount;
}
