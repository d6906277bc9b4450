import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { chromiumPath } from '../support/requirements.ts';

export const text = (page: Page, selector: string) => expect.poll(() => page.locator(selector).innerText());

/** One Chromium for the suite. Each page fails its test on a console error or a request that leaves loopback. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    const args = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
    browser = await chromium.launch({ executablePath: chromiumPath, args });
  });
  afterAll(() => browser?.close());

  /** `expected` matches the lines that Chromium itself logs when a test makes a request fail. `mocked`
   * matches outside addresses that the test answers itself. */
  return async function open(url: string, { expected = /$^/, mocked = /$^/, ...options } = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 760 }, ...options });
    const problems: string[] = [];
    const checkHost = (request: { url(): string }) => {
      if (!/^(?:(?:http|ws):\/\/127\.0\.0\.1:|data:|blob:)/.test(request.url()) && !mocked.test(request.url()))
        problems.push(`left loopback: ${request.url()}`);
    };
    context.on('request', checkHost);
    context.on('console', (message) => {
      if (message.type() === 'error' && !expected.test(message.text())) problems.push(message.text());
    });
    context.on('weberror', (error) => problems.push(String(error.error().stack)));
    context.on('dialog', (dialog) => problems.push(`a dialog opened: ${dialog.message()}`));
    context.on('page', (page) => page.on('websocket', checkHost));
    onTestFinished(async () => {
      await context.close();
      expect(problems).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(url);
    return page;
  };
}

/** A figure as the page writes it, such as `$1,234.50` or `-2.00%`. */
export const asNumber = (figure: string) => Number.parseFloat(figure.replace(/[$,]/g, ''));

/** An init script that collects the axes' labels in `window.canvasText`. */
export function recordCanvasText() {
  const { fillText } = CanvasRenderingContext2D.prototype;
  window.canvasText = new Set();
  CanvasRenderingContext2D.prototype.fillText = function (label, ...rest) {
    window.canvasText.add(label);
    fillText.call(this, label, ...rest);
  };
}
