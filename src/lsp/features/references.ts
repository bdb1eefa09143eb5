import { distinct, type Feature } from "../feature.js";

export const references: Feature = ({ connection, workspace }) => {
  connection.onReferences(async ({ textDocument, position, context }) => {
    const found = (await workspace.sources(textDocument)).flatMap((source) => {
      const all = source.symbols.references(source.file, source.document.offsetAt(position));
      return workspace.locations(
        source,
        all.filter(({ isDefinition }) => context.includeDeclaration || !isDefinition),
      );
    });
    return distinct(found);
  });
  return { referencesProvider: true };
};
