import type { FastifySchemaValidationError } from 'fastify';
import { MoodwireError } from '../../shared/errors.ts';

/** Rewords a schema violation so that it names the parameter and what would be accepted. */
export function describeViolation(violations: FastifySchemaValidationError[], part: string): MoodwireError {
  const [{ instancePath, keyword, params, message }] = violations;
  const allowed = Array.isArray(params.allowedValues) ? params.allowedValues.join(', ') : '';

  const unknownName = violations.find((violation) => violation.keyword === 'propertyNames')?.params.propertyName;
  if (unknownName !== undefined) {
    const name = JSON.stringify(String(unknownName).slice(0, 100));
    return new MoodwireError('usage', `Unknown parameter ${name}: this route takes ${allowed}`);
  }

  const subject =
    instancePath
      .slice(1)
      .replace(/\/(\d+)/g, '[$1]')
      .replaceAll('/', '.') || `The ${part}`;
  return new MoodwireError('usage', `${subject} ${keyword === 'enum' ? `must be one of ${allowed}` : message}`);
}
