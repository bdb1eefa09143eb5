import type { ClientCapabilities, Connection, ServerCapabilities } from "vscode-languageserver";
import type { Workspace } from "./workspace.js";

export interface Server {
  connection: Connection;
  workspace: Workspace;
  client: ClientCapabilities;
}

/** Registers its handlers, and gives what the server announces for it. */
export type Feature = (server: Server) => ServerCapabilities;

/** Several packs may read one file, and give the same answer about it. */
export const distinct = <T>(items: T[]): T[] => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];
