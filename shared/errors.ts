/** Stable codes that scripts and API clients may branch on. */
export type ErrorCode =
  /** A wrong flag, setting or request parameter. */
  | 'usage'
  | 'bad_query'
  /** A file or data set that cannot be used. */
  | 'bad_input'
  | 'bad_model'
  | 'not_found'
  | 'limit_exceeded'
  /** A key, token or password that is missing or was refused. */
  | 'unauthorized'
  /** A server or network that cannot be reached now. */
  | 'unavailable'
  | 'data_locked'
  /** Data written by a later release. */
  | 'newer_format'
  | 'missing_dependency';

/** A failure that the user can act on. Its message names the cause, and is shown without a stack trace. */
export class MoodwireError extends Error {
  override readonly name = 'MoodwireError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The message of anything thrown, with passwords in URLs hidden. */
export function describeError(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return describeError(error.errors[0]);
  return hideCredentials(error instanceof Error ? error.message || error.name : String(error));
}

/** Hides `user:password@` and token parameters of any URL in `text`. */
export function hideCredentials(text: string): string {
  return text.replace(/:\/\/[^\s/"]+@/g, '://***@').replace(/([?&](?:access_token|key|token)=)[^\s&"\\]+/gi, '$1***');
}
