import { CATALOGUE } from "../src/compiler/diagnostics/catalogue/index.js";

const INTRODUCTION = `# Diagnostics

<!-- Generated from src/compiler/diagnostics/catalogue and check/rules by \`npm run generate\`. -->

Every fault has a stable code. An error stops the build. A warning does not, unless you pass \`--strict\`.
\`rules\` in the config sets a warning to \`"off"\`, \`"warning"\` or \`"error"\`; it cannot lower an error.
`;

export function diagnosticsPage(): string {
  const sections = Object.entries(CATALOGUE).map(([heading, entries]) => {
    const rows = entries
      .toSorted((a, b) => (a.code < b.code ? -1 : 1))
      .map(({ code, severity, about }) => `| \`${code}\` | ${severity} | ${about} |\n`);
    return `## ${heading}\n\n| Code | Level | Meaning |\n|---|---|---|\n${rows.join("")}`;
  });
  return [INTRODUCTION, ...sections].join("\n");
}
