import type { SettingGroup, Settings } from '../../shared/config/setting.ts';

export interface Command<Group extends SettingGroup = SettingGroup> {
  /** Positional arguments as the help shows them, such as `{ '<files...>': 'Files, folders or -' }`. */
  arguments?: Record<string, string>;
  settings: Group;
  /** Whole command lines for the help. */
  examples?: string[];
  /** Resolving means exit code 0, unless the command set `process.exitCode`. */
  run(settings: Settings<Group>, positionals: string[]): Promise<void>;
}

/** Each file in `commands/` exports the result as `command`. */
export function defineCommand<Group extends SettingGroup>(command: Command<Group>): Command<Group> {
  return command;
}
