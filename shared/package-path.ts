import { fileURLToPath } from 'node:url';

/** This file runs from `shared/` under the tests, and from `dist/shared/` once built. */
const PACKAGE_ROOT = new URL(import.meta.url.endsWith('.ts') ? '../' : '../../', import.meta.url);

/** The absolute path of something shipped in the package, such as `models/`. */
export function packagePath(relativePath: string): string {
  return fileURLToPath(new URL(relativePath, PACKAGE_ROOT));
}
