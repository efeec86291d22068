import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type Page } from 'playwright-core';

const BROWSER_NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = BROWSER_NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM || onPath.find((path) => existsSync(path));
  if (!found) throw new Error('The browser tests need Chromium. Install it, or set CHROMIUM to the path of a browser.');
  return found;
}

/** Starts the browser that the CHROMIUM variable names, or else the first one on PATH. Close it when done. */
export function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath: findChromium() });
}

export interface WatchedPage {
  page: Page;
  /** Console errors and uncaught exceptions so far. */
  errors: string[];
  /** Requests for anything but the page's own file or origin. They are blocked. */
  outsideRequests: string[];
}

/** Opens a `file:` or local `http:` address in a fresh page, and records what a sound page never does. */
export async function openPage(browser: Browser, url: string): Promise<WatchedPage> {
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
  const watched: WatchedPage = { page, errors: [], outsideRequests: [] };
  const { protocol, origin, href } = new URL(url);
  page.on('console', (message) => message.type() === 'error' && watched.errors.push(message.text()));
  page.on('pageerror', (error) => watched.errors.push(error.message));
  await page.route(
    (target) => (protocol === 'file:' ? target.href !== href : target.origin !== origin),
    (route) => {
      watched.outsideRequests.push(route.request().url());
      return route.abort();
    },
  );
  await page.goto(url);
  return watched;
}
