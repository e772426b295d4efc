import { createLogger, type Logger } from './log.ts';
import { Metrics } from './metrics.ts';
import { Readiness } from './readiness.ts';

/** How a process tells its operator what it is doing. */
export interface Telemetry {
  log: Logger;
  metrics: Metrics;
  readiness: Readiness;
}

export function createTelemetry(service: string, logLevel: string): Telemetry {
  return { log: createLogger(service, logLevel), metrics: new Metrics(), readiness: new Readiness() };
}
