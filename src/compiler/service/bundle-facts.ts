import type { Pack } from "../../format/index.js";
import { variablesFor, type WrittenTest, writtenTests } from "../cases/written.js";
import { fileOf } from "../formats/entries.js";
import { type Bundle, openBundle } from "../publish/bundle.js";

/** The model or pattern of each of a bundle's variants, by its file. */
export const variantsInBundle = (bundle: Bundle): Record<string, string> =>
  Object.fromEntries(
    openBundle(bundle).variants.flatMap((form) => (form.variant ? [[fileOf(form), form.variant]] : [])),
  );

/**
 * The tests of a bundle's prompt, which `pack` holds under the bundle's name. Tables of cases and functions are not
 * published, so a test that needs one is only named.
 */
export function testsInBundle(bundle: Bundle, pack: Pack): { cases: Omit<WrittenTest, "place">[]; leftOut: string[] } {
  const { subject } = openBundle(bundle);
  const tests =
    subject?.kind === "prompt" ? writtenTests(subject, variablesFor(pack, { ...subject, name: bundle.name })) : [];
  const standsAlone = ({ test }: WrittenTest): boolean =>
    test.cases === undefined && test.response?.check === undefined;
  return {
    cases: tests.filter(standsAlone).map(({ place: _place, ...one }) => one),
    leftOut: tests.filter((one) => !standsAlone(one)).map(({ name }) => name),
  };
}
