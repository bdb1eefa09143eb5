import { html } from "./markup.js";

export const STYLE = html`<style>
:root { color-scheme: light dark; --page: #fff; --ink: #1c2128; --soft: #59636e; --line: #d8dee4; --well: #f4f6f8; --good: #116329; --bad: #b3202c; }
.series-0 { --series: #0b62c4; } .series-1 { --series: #b04a00; } .series-2 { --series: #7a3fc9; }
.series-3 { --series: #0a7568; } .series-4 { --series: #b12d7c; } .series-5 { --series: #6b6400; }
@media (prefers-color-scheme: dark) {
  :root { --page: #14181d; --ink: #e4e9ee; --soft: #9ba6b2; --line: #333b45; --well: #1e242b; --good: #62cf7c; --bad: #ff8d8a; }
  .series-0 { --series: #74b5ff; } .series-1 { --series: #ffa861; } .series-2 { --series: #c4a0ff; }
  .series-3 { --series: #54d1bf; } .series-4 { --series: #ff94ce; } .series-5 { --series: #d6cc58; }
}
body { margin: 0 auto; padding: 24px; max-width: 1400px; background: var(--page); color: var(--ink); font: 14px/1.45 system-ui, sans-serif; }
h1 { margin: 0; font-size: 22px; }
h2 { margin: 28px 0 8px; font-size: 16px; }
p { margin: 6px 0; overflow-wrap: anywhere; }
table { border-collapse: collapse; }
th, td { padding: 6px 12px 6px 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
tbody th { font-weight: normal; }
.overview { display: flex; flex-wrap: wrap; gap: 16px 48px; align-items: start; margin-top: 16px; }
.overview > div { flex: 1 1 420px; min-width: 0; overflow-x: auto; }
.models { width: 100%; }
.models :is(td, thead th + th) { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 16px; margin: 0; }
dt, .label, figcaption { color: var(--soft); }
dd { margin: 0; }
figure { flex: 0 1 520px; margin: 0; }
svg line { stroke: var(--line); }
svg text { fill: var(--soft); font-size: 12px; }
svg circle { fill: var(--series); stroke: var(--series); stroke-width: 2; }
svg g text { fill: var(--page); font-weight: bold; }
svg .old circle { fill: var(--page); }
svg .old text { fill: var(--series); }
.key { display: inline-block; width: 16px; border: 2px solid var(--series); border-radius: 50%; background: var(--series); color: var(--page); font: bold 12px/16px system-ui, sans-serif; text-align: center; }
.key.old { background: none; color: var(--series); }
fieldset { display: flex; gap: 16px; margin: 0; padding: 0 0 8px; border: 0; }
.cases { width: 100%; min-width: calc(var(--columns) * 170px); table-layout: fixed; overflow-wrap: anywhere; }
.cases thead th { position: sticky; top: 0; background: var(--page); }
body:has(#failures:checked) .cases tbody tr:not(.failing), body:has(#changes:checked) .cases tbody tr:not(.changed) { display: none; }
summary { cursor: pointer; }
.badge { font-weight: 600; color: var(--soft); }
.passed { color: var(--good); }
.failed, .error, .failure { color: var(--bad); }
.exchange { margin: 8px 0; padding-left: 10px; border-left: 2px solid var(--line); }
pre { margin: 2px 0 6px; padding: 6px 8px; max-height: 24em; overflow: auto; border-radius: 4px; background: var(--well); font: 12px/1.4 ui-monospace, monospace; white-space: pre-wrap; unicode-bidi: plaintext; }
</style>`;
