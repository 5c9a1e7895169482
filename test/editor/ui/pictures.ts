import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { root } from '../../../scripts/project.js';

/** Leaves a picture of how a test ended in .editor/screenshots/, for a person to look at. */
export async function keepPicture(page: Page | undefined, title = 'untitled') {
  const path = join(root, '.editor', 'screenshots', `${title.replace(/\W+/g, '-')}.png`);
  if (page && !page.isClosed()) await page.screenshot({ path });
}
