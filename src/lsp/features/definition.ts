import { distinct, type Feature } from "../feature.js";

export const definition: Feature = ({ connection, workspace }) => {
  connection.onDefinition(async ({ textDocument, position }) => {
    const found = (await workspace.sources(textDocument)).flatMap((source) =>
      workspace.locations(source, source.symbols.definitions(source.file, source.document.offsetAt(position))),
    );
    return distinct(found);
  });
  return { definitionProvider: true };
};
