#!/usr/bin/env node
import { CommanderError } from 'commander';
import { describeError, hideCredentials, MoodwireError } from '../../shared/errors.ts';
import { runProgram } from './program.ts';

const FAILED = 1;
const WRONG_USAGE = 2;

/** Tells the user what went wrong, and gives the exit code. Only a bug is shown with its stack. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_USAGE;
  const isBug = error instanceof Error && !(error instanceof MoodwireError) && !('syscall' in error);
  process.stderr.write(`moodwire: ${isBug ? hideCredentials(error.stack ?? error.message) : describeError(error)}\n`);
  return error instanceof MoodwireError && ['usage', 'bad_query'].includes(error.code) ? WRONG_USAGE : FAILED;
}

// A reader that has had enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : report(error)));

try {
  await runProgram(process.argv.slice(2));
} catch (error) {
  process.exitCode = report(error);
  // A failed start may leave a client's socket open, which must not keep the process alive.
  setTimeout(() => process.exit(), 1000).unref();
}
