import { Argument, Command, CommanderError, Option } from "commander";
import { VERSION } from "../support/version.js";
import {
  type Argument as ArgumentSpec,
  argumentsOf,
  type CommandGroup,
  type CommandSpec,
  EXIT,
  type ExitCode,
  type Flag,
} from "./command.js";
import { COMMANDS } from "./commands.js";
import { guardStreams, printFailure } from "./output.js";
import { withPlainFlags } from "./spelling.js";

type Finish = (code: ExitCode) => void;

function optionOf({ long, short, alias, about, value, isRequired = false, conflicts = [] }: Flag): Option {
  const usage = `${short ? `-${short}, ` : ""}--${long}${value ? ` <${value.name}>` : ""}`;
  const option = new Option(usage, alias ? `${about} (also --${alias})` : about);
  if (value?.choices) option.choices(value.choices);
  if (value?.repeats) option.argParser((item, items: string[] | undefined) => [...(items ?? []), item]);
  const attributes = conflicts.map((name) => new Option(`--${name}`).attributeName());
  return option.makeOptionMandatory(isRequired).conflicts(attributes);
}

function argumentOf({ name, about, choices, isOptional, repeats }: ArgumentSpec): Argument {
  const label = repeats ? `${name}...` : name;
  const argument = new Argument(isOptional ? `[${label}]` : `<${label}>`, about);
  return choices ? argument.choices(choices) : argument;
}

function addCommand(parent: Command, spec: CommandSpec | CommandGroup, path: string, finish: Finish): void {
  const command = parent.command(spec.name).description(spec.about);
  command.showHelpAfterError(`Run "${path} ${spec.name} --help" for its usage.`);
  if ("commands" in spec) {
    for (const inner of spec.commands) addCommand(command, inner, `${path} ${spec.name}`, finish);
    return;
  }
  for (const argument of argumentsOf(spec)) command.addArgument(argumentOf(argument));
  for (const flag of spec.flags) command.addOption(optionOf(flag));
  command.action(async () => {
    const { run } = await spec.load();
    finish(await run(command.opts() as never, ...(command.processedArgs as never[])));
  });
}

function flagsFor([word, ...rest]: string[], commands: CommandGroup["commands"]): Flag[] {
  const spec = commands.find(({ name }) => name === word);
  return spec && "commands" in spec ? flagsFor(rest, spec.commands) : (spec?.flags ?? []);
}

export async function runProgram(args: string[]): Promise<ExitCode> {
  guardStreams();
  let exitCode: ExitCode = EXIT.ok;
  const program = new Command("promptpack")
    .description("Compile, check and render LLM prompts.")
    .version(`promptpack ${VERSION}`, "-v, --version", "print promptpack's version")
    .enablePositionalOptions()
    .showHelpAfterError('Run "promptpack --help" for the commands.')
    .exitOverride();
  for (const spec of COMMANDS) addCommand(program, spec, "promptpack", (code) => (exitCode = code));
  try {
    await program.parseAsync(withPlainFlags(args, flagsFor(args, COMMANDS)), { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.usage;
    return printFailure(error);
  }
}
