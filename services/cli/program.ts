import { readFileSync } from 'node:fs';
import { Option, Command as Parser } from 'commander';
import { flagName, readSettings, type Setting, variableName } from '../../shared/config/setting.ts';
import { packagePath } from '../../shared/package-path.ts';
import type { Command } from './command.ts';
import { COMMANDS, loadCommand } from './command-list.ts';

/** Parses the arguments after `moodwire`, and runs the command that they name. */
export async function runProgram(args: string[]): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const program = new Parser('moodwire').description(description).version(version).exitOverride();
  const chosenName = args[0] === 'help' ? args[1] : args[0];
  for (const entry of COMMANDS) {
    const parser = program.command(entry.name).description(entry.summary);
    if (entry.name === chosenName) configure(parser, await loadCommand(entry));
  }
  await program.parseAsync(args, { from: 'user' });
}

function configure(parser: Parser, command: Command): void {
  for (const [name, description] of Object.entries(command.arguments ?? {})) parser.argument(name, description);
  const options = Object.entries(command.settings).map(([key, declared]) => ({ key, option: toOption(key, declared) }));
  for (const { option } of options) parser.addOption(option);
  if (command.examples) parser.addHelpText('after', `\nExamples:\n  ${command.examples.join('\n  ')}`);
  parser.action(async () => {
    const given = options.filter(({ option }) => parser.getOptionValueSource(option.attributeName()) === 'cli');
    const flags = Object.fromEntries(
      given.map(({ key, option }) => [
        key,
        option.isBoolean() || option.negate ? 'true' : parser.getOptionValue(option.attributeName()),
      ]),
    );
    await command.run(readSettings(command.settings, flags, process.env), parser.args);
  });
}

function toOption(key: string, declared: Setting<unknown>): Option {
  const value = declared.kind === 'toggle' ? '' : ` <${declared.placeholder ?? 'value'}>`;
  const notes = [
    declared.kind === 'list' && 'repeatable',
    declared.default !== undefined && `default: ${declared.default}`,
    variableName(key, declared),
  ];
  const option = new Option(flagName(key) + value, `${declared.description} [${notes.filter(Boolean).join('; ')}]`);
  if (declared.kind === 'list') option.argParser((text: string, earlier: string[] = []) => [...earlier, text]);
  return option;
}
