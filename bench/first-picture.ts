/** From the key that runs the README's example to its picture, in the real editor. */
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { installCodeServer, startCodeServer } from '../scripts/code-server.js';
import { vsix, writeVsix } from '../scripts/vsix.js';
import { msc, printTable, root } from './measure.js';

const patienceMs = 120_000;

/** Runs in every frame. It logs the time of the key, and that of the frame after anything is drawn with WebGL. */
const stopwatch = `
  addEventListener('keydown', (event) => event.key === 'Enter' && console.log('pressed', Date.now()), true);
  for (const name of ['drawArrays', 'drawElements', 'drawArraysInstanced', 'drawElementsInstanced']) {
    const draw = WebGL2RenderingContext.prototype[name];
    WebGL2RenderingContext.prototype[name] = function (...args) {
      requestAnimationFrame(() => console.log('drawn', Date.now()));
      return draw.apply(this, args);
    };
  }`;

/** In milliseconds. The pause before it is that of a reader, in which the checks end. */
async function timeRun(page: Page): Promise<number> {
  await pause(3000);
  const timeOf = async (word: string): Promise<number> => {
    const message = await page.waitForEvent('console', (each) => each.text().startsWith(`${word} `));
    return Number(message.text().split(' ')[1]);
  };
  const times = Promise.all([timeOf('pressed'), timeOf('drawn')]);
  await page.keyboard.press('ControlOrMeta+Enter');
  const [pressed, drawn] = await times;
  return drawn - pressed;
}

/** The first run in a new window, and the next one after an edit. */
async function timeWindow(page: Page, address: string): Promise<number[]> {
  page.setDefaultTimeout(patienceMs);
  await page.addInitScript(stopwatch);
  await page.goto(address);
  await page.getByRole('treeitem', { name: 'readme.msc' }).dblclick();
  await page.locator('.codelens-decoration a', { hasText: 'Run' }).first().waitFor();
  const first = await timeRun(page);
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.type(' ');
  return [first, await timeRun(page)];
}

export async function benchFirstPicture(rounds: number): Promise<void> {
  console.error('Timing the first picture…');
  const { launchBrowser } = await import('../scripts/browser.js');
  writeVsix();
  installCodeServer();
  const scratch = mkdtempSync(join(tmpdir(), 'multiscale-'));
  const text = /```msc\n(.*?)```/s.exec(readFileSync(join(root, 'README.md'), 'utf8'))?.[1] ?? '';
  const browser = await launchBrowser();
  const times: number[][] = [];
  try {
    for (let round = 0; round < rounds; round++) {
      // A new server, so that no window of an earlier round lingers.
      const folder = join(scratch, `round-${round}`);
      mkdirSync(folder);
      writeFileSync(join(folder, 'readme.msc'), text);
      const server = await startCodeServer({
        profile: join(scratch, 'profile'),
        vsix: round === 0 ? vsix : undefined,
        settings: { 'multiscale.cache': false },
      });
      try {
        const page = await browser.newPage({ viewport: { width: 1400, height: 820 } });
        const inEditor = await timeWindow(page, `${server.url}?${new URLSearchParams({ folder })}`);
        await page.close();
        times.push([...inEditor, 1000 * msc('run', join(folder, 'readme.msc')).seconds]);
      } finally {
        await server.stop();
      }
    }
  } finally {
    await browser.close();
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
  const [first, next, command] = [0, 1, 2].map(
    (k) => times.map((row) => row[k]).sort((a, b) => a - b)[(rounds - 1) >> 1],
  );
  const row = (name: string, time: number): string[] => [name, `${time.toFixed(0)} ms`, (time / command).toFixed(1)];
  printTable(
    ['From Run to the picture', 'Time', 'Times msc run'],
    [
      row('The first run in a window', first),
      row('The next, after an edit', next),
      row('msc run, with no picture', command),
    ],
  );
}
