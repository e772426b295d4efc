/** The entry point of the thread that `adaptInThread` starts. */
import { parentPort, workerData } from 'node:worker_threads';
import { type ErrorCode, MoodwireError } from '../../../shared/errors.ts';
import { type AdaptationResult, adaptAndCompare } from './adapt-and-compare.ts';

export type WorkerAnswer = AdaptationResult | { refusal: ErrorCode; message: string };

function answer(): WorkerAnswer {
  try {
    return adaptAndCompare(workerData);
  } catch (error) {
    // An error loses its class between threads.
    if (error instanceof MoodwireError) return { refusal: error.code, message: error.message };
    throw error;
  }
}

parentPort?.postMessage(answer());
