import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import type { Browser, Page } from 'playwright-core';
import { SENTIMENTS } from '../../shared/post.ts';
import { accessibilityViolations } from '../support/accessibility.ts';
import { launchBrowser, openTab, skipWithoutBrowser } from '../support/browser.ts';
import { eventuallyEqual, scratchFolder, startService } from '../support/cli.ts';
import { callApi, PLAIN, plainModel, SLANG } from '../support/labelling.ts';
import { fromJsonLines, postRecords, tweet, tweetDeletion } from '../support/posts.ts';

const MARKUP = '<img src=x onerror=alert(1)> kiosk';

describe('the Labelling page', { skip: skipWithoutBrowser }, () => {
  const plain = plainModel();
  let up: Awaited<ReturnType<typeof startService>>;
  let browser: Browser;
  let page: Page;
  let trouble: string[];

  const shown = () => page.locator('.label-text').innerText();
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const modelInUse = async () =>
    (await callApi(up.url, 'POST', 'score', { texts: ['x'], lang: 'en' })).results[0].model;

  async function storedLabels() {
    const rows = fromJsonLines(await (await fetch(`${up.url}/api/v1/labels/export`)).text());
    return Object.fromEntries(rows.map(({ text, label }) => [text, label]));
  }

  before(async () => {
    up = await startService(['up', '--source', 'none', '--data', scratchFolder(), '--model', `en=${plain.path}`]);
    const texts = [...SLANG.map(({ text }) => text), PLAIN[0].text, MARKUP];
    await postRecords(
      up.url,
      texts.map((text, place) => tweet(String(place + 1), text)),
    );
    browser = await launchBrowser();
    ({ page, trouble } = await openTab(browser, up.url));
  });
  after(async () => {
    await browser.close();
    await up.stop('SIGKILL');
  });

  it('labels, skips and undoes from the keyboard, least certain first', async () => {
    const { posts } = await up.get('/api/v1/posts?order=uncertain&q=-kiosk');
    const [first, second, third, fourth] = posts.map(({ text }) => text);
    await page.goto('/?page=labelling&q=-kiosk');
    assert.equal(await shown(), first);
    for (const key of ['1', 's', '3']) await page.keyboard.press(key);
    await eventuallyEqual(storedLabels, { [first]: 'negative', [third]: 'positive' });
    assert.equal(await shown(), fourth);
    await page.getByText('Labelled 2 · Skipped 1 · Left 34').waitFor();
    await page.getByText('Adapting needs 20 different texts').waitFor();
    assert.ok(await button('Adapt the model').isDisabled());

    for (const key of ['u', 'Control+z']) await page.keyboard.press(key);
    await eventuallyEqual(shown, second);
    await eventuallyEqual(storedLabels, { [first]: 'negative' });
    await page.keyboard.press('ArrowLeft');
    await eventuallyEqual(storedLabels, {});

    await page.keyboard.press('/');
    await page.keyboard.press('2');
    assert.equal(await shown(), first);
    await page.locator('.label-text').click();
  });

  it('brings a post back if its label was not saved', async () => {
    const text = await shown();
    await page.route('**/label?*', (route) => route.abort(), { times: 1 });
    await page.keyboard.press('2');
    await page.getByRole('alert').getByText('That was not saved.').waitFor();
    assert.equal(await shown(), text);
  });

  it('adapts, activates and switches back', async () => {
    for (let left = SLANG.length + 1; left > 0; left--) {
      await page.getByText(new RegExp(`Left ${left}$`)).waitFor();
      const text = await shown();
      const label = SLANG.find((example) => example.text === text)?.label;
      await page.keyboard.press(label ? String(SENTIMENTS.indexOf(label) + 1) : 's');
    }
    await page.getByText('You have been through this selection.').waitFor();
    await button('Adapt the model').click();
    await page.getByText('Adapted to 36 labels').waitFor();
    await page.getByText('Better', { exact: true }).waitFor();
    assert.equal(await modelInUse(), plain.model.id);

    await button('Activate').click();
    await button('Switch back').waitFor();
    assert.match(await modelInUse(), /^plain-adapted@/);
    await button('Switch back').click();
    await button('Activate').waitFor();
    assert.equal(await modelInUse(), plain.model.id);
  });

  it('corrects a label from the feed, and removes it', async () => {
    await page.goto('/?q=tram+zorbly');
    await page.locator('.feed .post-toggle').click();
    const choice = (name: string, pressed: boolean) =>
      page.locator('.label-action').getByRole('button', { name, pressed });
    await choice('Positive', true).waitFor();
    await choice('Negative', false).click();
    await choice('Negative', true).waitFor();
    assert.equal((await storedLabels())[SLANG[0].text], 'negative');
    await choice('Negative', true).click();
    await choice('Negative', false).waitFor();
    assert.equal((await storedLabels())[SLANG[0].text], undefined);
  });

  it('fits a phone in Spanish, shows markup as text, and passes over a deleted post', async () => {
    await page.setViewportSize({ width: 360, height: 720 });
    await page.goto('/?page=labelling&q=kiosk');
    await button('ES').click();
    assert.equal(await shown(), MARKUP);
    await button('Activar').waitFor();
    assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);
    assert.deepEqual(await accessibilityViolations(page), []);

    await postRecords(up.url, [tweetDeletion(String(SLANG.length + 2))]);
    await button('Neutro').click();
    await page.getByText('Esa publicación se ha borrado').waitFor();
    await page.getByText('No hay nada que etiquetar').waitFor();
    assert.deepEqual(trouble, []);
  });
});
