import axe from 'axe-core';
import type { Page } from 'playwright-core';

/** What axe finds wrong with the page, once nothing on it is loading. */
export async function accessibilityViolations(page: Page) {
  await page.locator('.skeleton, [aria-busy=true]').first().waitFor({ state: 'detached' });
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run()');
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}
