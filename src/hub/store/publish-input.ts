import { readVersion as readSemver } from "../../compiler/service.js";
import type { Pack } from "../../format/index.js";
import { quote } from "../../support/wording.js";
import { invalid } from "../errors.js";
import {
  choice,
  described,
  FLAG,
  fields,
  map,
  named,
  OBJECT,
  type Shape,
  textBy,
  where,
  withBlanks,
} from "../shape.js";
import { EXPECT } from "./aliases.js";
import { FILES, KIND, LINE, LONG_LINE, NAME, NAMESPACE_NAME, PARAGRAPH, USES } from "./input.js";
import { checkAlias } from "./selectors.js";

const VERSION_NUMBER = textBy((value, field) => {
  const { version, label } = readSemver(LINE.check(value, field));
  if (label !== undefined) throw invalid(`${quote(value)} is no semantic version. Give it as a label instead.`);
  return version.replace(/^v/, "");
});

export const BUMP = choice("major", "minor", "patch");
export const PACK = named("Pack", described("A pack, as schema/pack.json describes it.", OBJECT as Shape<Pack>));
// Every publish is the latest, which is also what promptdb's callers ask for by default.
const ALIAS = withBlanks([null, "", "latest"], textBy(checkAlias));

export const PUBLISH_OPTIONS = {
  version: VERSION_NUMBER,
  bump: BUMP,
  label: LINE,
  author: LINE,
  changelog: PARAGRAPH,
  metadata: OBJECT,
  alias: ALIAS,
  expect: EXPECT,
  uses: USES,
};
const NAMES = { namespace: NAMESPACE_NAME, name: NAME };
const CONTENT = {
  kind: withBlanks([null], KIND),
  files: withBlanks([null], FILES),
  pack: withBlanks([null], PACK),
  pins: map(map(LONG_LINE)),
  always: FLAG,
  ...PUBLISH_OPTIONS,
};
export const PUBLISH_INPUT = fields(NAMES, CONTENT);
export const PUBLISH_ITEM = named(
  "PublishItem",
  fields(NAMES, { ...CONTENT, pinnedAs: described("The pin by which later items mean this one.", LONG_LINE) }),
);
export const ROLLBACK_OPTIONS = fields({}, { author: LINE, changelog: PARAGRAPH, alias: ALIAS, expect: EXPECT });

/** Unlike a `FLAG` it refuses "true", "" and 1, which would otherwise publish for real. */
export const DRY_RUN = described(
  "Gives the same answer or refusal, with each diff, and changes nothing.",
  withBlanks(
    [null],
    where("boolean", "true or false", (value) => typeof value === "boolean"),
  ),
);
