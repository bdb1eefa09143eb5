import { Writable } from "node:stream";
import { createConnection } from "vscode-languageserver/node";
import { serve } from "../../lsp/server.js";
import { EXIT, type ExitCode } from "../command.js";

/** The protocol owns standard output, so whatever a project's config prints goes to standard error. */
function takeStandardOutput(): Writable {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return new Writable({ write: (chunk, _encoding, done) => void write(chunk, done) });
}

/** The connection keeps the process alive, and ends it when the editor says so or goes away. */
export function run(): ExitCode {
  serve(createConnection(process.stdin, takeStandardOutput()));
  return EXIT.ok;
}
