import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium } from 'playwright-core';

const NO_BROWSER = 'NO BROWSER: put chromium on PATH, or set TEST_CHROMIUM to its path';

const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
  (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
);
const executablePath = process.env.TEST_CHROMIUM || onPath.find((path) => existsSync(path));

if (!executablePath && process.env.CI === 'true') throw new Error(NO_BROWSER);
if (!executablePath) console.error(`Skipping the browser tests. ${NO_BROWSER}`);

/** For node:test's `skip` option: false where there is a browser, and otherwise the reason. */
export const skipWithoutBrowser: string | false = executablePath ? false : NO_BROWSER;

export function launchBrowser() {
  return chromium.launch({ executablePath, args: ['--disable-gpu'] });
}

/** A fresh tab that notes script errors, policy violations, dialogs and requests to other origins in `trouble`. */
export async function openTab(browser: Browser, origin: string, options: BrowserContextOptions = {}) {
  const defaults = {
    viewport: { width: 1440, height: 900 },
    locale: 'en-US',
    timezoneId: 'UTC',
    reducedMotion: 'reduce' as const,
  };
  const page = await browser.newPage({ baseURL: origin, ...defaults, ...options });
  page.setDefaultTimeout(60_000);
  const trouble: string[] = [];
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('console', (message) => {
    if (message.type() === 'error' && !message.text().startsWith('Failed to load resource'))
      trouble.push(message.text());
  });
  page.on('dialog', (dialog) => {
    trouble.push(`dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  page.on('request', (request) => request.url().startsWith(origin) || trouble.push(`request: ${request.url()}`));
  return { page, trouble };
}
