/** A change in a pass rate. Each figure is from -1 to 1. */
export interface PairedChange {
  change: number;
  /** Its 95% confidence interval. */
  low: number;
  high: number;
  /** It is `noise` if the interval holds zero. */
  verdict: "better" | "worse" | "noise";
}

const Z = 1.959963984540054;

/** Student's t for 95%, by the series of Abramowitz and Stegun, 26.7.5. From 5 degrees on it is right to 0.001. */
function tQuantile(degrees: number): number {
  const terms = [
    (Z ** 3 + Z) / 4,
    (5 * Z ** 5 + 16 * Z ** 3 + 3 * Z) / 96,
    (3 * Z ** 7 + 19 * Z ** 5 + 17 * Z ** 3 - 15 * Z) / 384,
    (79 * Z ** 9 + 776 * Z ** 7 + 1482 * Z ** 5 - 1920 * Z ** 3 - 945 * Z) / 92160,
  ];
  return terms.reduce((sum, term, index) => sum + term / degrees ** (index + 1), Z);
}

export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/**
 * Takes, for each case, its new pass rate less its old one. A case's repeats are not independent, so they count as one.
 *
 * The interval is the paired t interval after one fixed and one broken case are added, as Bonett and Price do for
 * proportions. Without them, a few cases that all agree would give an interval of no width.
 */
export function pairedChange(differences: number[]): PairedChange {
  const padded = [...differences, 1, -1];
  const centre = mean(padded);
  const degrees = padded.length - 1;
  const margin = tQuantile(degrees) * Math.sqrt(mean(padded.map((one) => (one - centre) ** 2)) / degrees);
  const low = Math.max(-1, centre - margin);
  const high = Math.min(1, centre + margin);
  return { change: mean(differences), low, high, verdict: low > 0 ? "better" : high < 0 ? "worse" : "noise" };
}
