import { dollars, type ModelSummary, percent } from "../report.js";
import { html, type Markup } from "./markup.js";

/** One model on one version. */
export interface Series extends ModelSummary {
  isOld: boolean;
  /** The model's place in the run. */
  index: number;
  /** How many results its tokens and cost are of. */
  answers: number;
}

const PLOT = { left: 52, right: 496, top: 18, bottom: 218 };
const COLORS = 6;
const RATES = [0, 0.25, 0.5, 0.75, 1];

export const classOf = ({ index, isOld }: Series): string => `series-${index % COLORS}${isOld ? " old" : ""}`;

/** Round figures from zero to past the largest. */
function ticksTo(largest: number): number[] {
  const rough = (largest || 1) / 4;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= rough) ?? 10);
  return Array.from({ length: Math.floor((largest || 1) / step) + 2 }, (_, index) => index * step);
}

/** Pass rate against cost, or against tokens if no model has a price. */
export function chart(all: Series[]): Markup | undefined {
  const isPriced = all.some(({ cost }) => cost !== undefined);
  const points = all.flatMap((series) => {
    const { cost, tokens, answers, passRate } = series;
    const total = isPriced ? cost && cost * 1000 : tokens;
    return total === undefined || passRate === undefined ? [] : { series, spent: total / answers, passRate };
  });
  if (points.length === 0) return undefined;

  const { left, right, top, bottom } = PLOT;
  const ticks = ticksTo(Math.max(...points.map(({ spent }) => spent)));
  const x = (spent: number): string => (left + (spent / Math.max(...ticks)) * (right - left)).toFixed(1);
  const y = (rate: number): string => (bottom - rate * (bottom - top)).toFixed(1);
  const amount = (spent: number): string => (isPriced ? dollars(spent) : String(Number(spent.toPrecision(3))));
  const axis = isPriced ? "Cost of 1,000 cases" : "Tokens for a case";
  const grid = RATES.map(
    (rate) => html`<line x1="${left}" x2="${right}" y1="${y(rate)}" y2="${y(rate)}"/>
<text x="${left - 14}" y="${y(rate)}" dy="4" text-anchor="end">${percent(rate)}</text>`,
  );
  const labels = ticks.map(
    (tick) => html`<text x="${x(tick)}" y="${bottom + 24}" text-anchor="middle">${amount(tick)}</text>`,
  );
  const marks = points.map(
    ({
      series,
      spent,
      passRate,
    }) => html`<g class="${classOf(series)}" transform="translate(${x(spent)} ${y(passRate)})">
<title>${series.model}${series.isOld && " (old)"}: ${percent(passRate)}, ${amount(spent)}</title>
<circle r="9"/><text dy="4" text-anchor="middle">${series.index + 1}</text></g>`,
  );
  const note = isPriced
    ? points.length < all.length && " A model whose cost is unknown is left out."
    : " With --price, this chart shows cost.";
  return html`<figure><svg viewBox="0 0 520 270" role="img" aria-labelledby="caption">${grid}${labels}${marks}
<text x="${(left + right) / 2}" y="264" text-anchor="middle">${axis}</text></svg>
<figcaption id="caption">Pass rate against ${isPriced ? "cost" : "tokens"}. Higher and further left is better.${note}</figcaption></figure>`;
}
