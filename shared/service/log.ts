import { type BaseLogger, destination, pino, stdTimeFunctions } from 'pino';
import { describeError, hideCredentials } from '../errors.ts';

const MAX_UNWRITTEN_BYTES = 1 << 20;

export type Logger = Pick<BaseLogger, 'debug' | 'info' | 'warn' | 'error'>;

/** Logs to standard error: JSON for a collector, and plain lines for a person at a terminal. */
export function createLogger(service: string, level: string): Logger {
  const output = process.stderr.isTTY
    ? { write: (line: string) => process.stderr.write(forTerminal(line)) }
    : // A log on a full disk must not end the service that is waiting for that disk.
      destination({ fd: 2, sync: true, maxLength: MAX_UNWRITTEN_BYTES }).on('error', () => undefined);
  return pino(
    {
      level,
      base: { service },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      // A client's error object holds its request, credentials included, so only the message is kept.
      serializers: { err: describeError, error: describeError },
      hooks: { streamWrite: hideCredentials },
    },
    output,
  );
}

function forTerminal(line: string): string {
  const { time, level, msg, service: _service, ...fields } = JSON.parse(line);
  const details = Object.keys(fields).length > 0 ? ` ${JSON.stringify(fields)}` : '';
  // A message may quote a post, whose control characters must not steer the terminal.
  const message = String(msg).replace(/\p{Cc}/gu, ' ');
  return `${new Date(time).toTimeString().slice(0, 8)} ${level === 'info' ? '' : `${level}: `}${message}${details}\n`;
}
