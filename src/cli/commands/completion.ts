import { type CommandGroup, EXIT, type ExitCode } from "../command.js";
import { bash } from "../completion/bash.js";
import { fish } from "../completion/fish.js";
import { outlineOf } from "../completion/outline.js";
import { powershell } from "../completion/powershell.js";
import { zsh } from "../completion/zsh.js";
import { print } from "../output.js";

const SHELLS = { bash, zsh, fish, powershell };

export function printScript(commands: CommandGroup["commands"], shell: keyof typeof SHELLS): ExitCode {
  print(SHELLS[shell](outlineOf(commands)));
  return EXIT.ok;
}
