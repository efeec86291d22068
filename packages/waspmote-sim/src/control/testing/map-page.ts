import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { launchBrowser, openPage } from '../../../../../test/testing/browser';

export const ROOT = join(__dirname, '../../../../..');

let browser: Browser;

beforeAll(async () => {
  execFileSync(process.execPath, [join(ROOT, 'scripts/build-viewer.mjs')]);
  browser = await launchBrowser();
});
afterAll(() => browser.close());

/** Opens the map, uses it, and sees that it logged no error and fetched nothing from outside. */
export async function useMap(url: string, use: (page: Page) => Promise<void>): Promise<void> {
  const { page, errors, outsideRequests } = await openPage(browser, url);
  try {
    page.setDefaultTimeout(20_000);
    await page.locator('.marker[style]').first().waitFor();
    await use(page);
    expect({ errors, outsideRequests }).toEqual({ errors: [], outsideRequests: [] });
  } finally {
    await page.close();
  }
}

export const marker = (page: Page, name: string) => page.locator(`.marker[data-node="${name}"]`);
export const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();

/** Where the places of the plan are on the screen, going by the scale bar and a gateway at the origin. */
export async function screenOf(page: Page): Promise<(x: number, y: number) => [number, number]> {
  await page.evaluate('new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))');
  const [scale, origin] = [page.locator('#scale'), (await marker(page, 'gateway').boundingBox())!];
  const [length, unit] = (await scale.innerText()).split(' ');
  const pixelsPerMetre = (await scale.boundingBox())!.width / (Number(length) * (unit === 'km' ? 1000 : 1));
  return (x, y) => [
    origin.x + origin.width / 2 + x * pixelsPerMetre,
    origin.y + origin.height / 2 - y * pixelsPerMetre,
  ];
}

/** Waits until `check` no longer throws. */
export async function eventually(check: () => unknown): Promise<void> {
  for (let tries = 400; ; tries--) {
    try {
      return void (await check());
    } catch (error) {
      if (tries === 0) throw error;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
}
