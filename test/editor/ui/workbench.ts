import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { launchBrowser } from '../../../scripts/browser.js';
import { installCodeServer, startCodeServer } from '../../../scripts/code-server.js';
import { vsix } from '../../../scripts/vsix.js';
import { eventually, patience } from '../eventually.js';

interface Options {
  files: Record<string, string>;
  settings?: Record<string, unknown>;
  /** A remote window takes the settings of a machine from there, and not from the user's. */
  machineSettings?: Record<string, unknown>;
  askForTrust?: boolean;
  scale?: number;
}

/** A real VS Code with the .vsix installed, driven as a user drives it. */
export class Workbench {
  page!: Page;
  private file = '';
  private readonly cleanups: (() => unknown)[] = [];

  async start({ files, settings, machineSettings, askForTrust, scale }: Options) {
    installCodeServer();
    const scratch = mkdtempSync(join(tmpdir(), 'multi scale '));
    this.cleanups.push(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
    const folder = join(scratch, 'examples');
    mkdirSync(folder);
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    // Suggestions from the words of the file could pass for the language server's.
    const plain = { 'editor.wordBasedSuggestions': 'off', 'editor.minimap.enabled': false, ...settings };
    const machine = join(scratch, 'profile', 'data', 'Machine');
    mkdirSync(machine, { recursive: true });
    writeFileSync(join(machine, 'settings.json'), JSON.stringify(machineSettings ?? {}));
    const server = await startCodeServer({ profile: join(scratch, 'profile'), vsix, askForTrust, settings: plain });
    this.cleanups.push(server.stop);
    const browser = await launchBrowser();
    this.cleanups.push(() => browser.close());
    this.page = await browser.newPage({ viewport: { width: 1400, height: 820 }, deviceScaleFactor: scale });
    this.page.setDefaultTimeout(patience);
    await this.page.goto(`${server.url}?${new URLSearchParams({ folder })}`);
  }

  async stop() {
    for (const cleanup of this.cleanups.splice(0).reverse()) await cleanup();
  }

  get editor(): Locator {
    return this.page.locator(`.monaco-editor[data-uri$="/${this.file}"]`);
  }

  /** The page of the results, which lies two frames deep. */
  get panel(): Locator {
    return this.page.frameLocator('iframe.webview.ready').frameLocator('iframe#active-frame').locator('body');
  }

  get lens(): Locator {
    return this.editor.locator('.codelens-decoration a', { hasText: 'Run' }).first();
  }

  /** Opens a file in the first group, and waits for the language server to see it. */
  async open(file: string, hasEquation = true) {
    if (this.file) await this.command('View: Focus First Editor Group');
    this.file = file;
    await this.page.getByRole('treeitem', { name: file }).dblclick();
    await (hasEquation ? this.lens : this.editor).waitFor();
  }

  async focus() {
    await this.editor.locator('.view-line').first().click();
  }

  async text(): Promise<string> {
    const lines = await this.editor
      .locator('.view-line')
      .evaluateAll((elements) =>
        elements.sort((one, other) => one.offsetTop - other.offsetTop).map((line) => line.textContent),
      );
    return lines.join('\n').replaceAll('\u00a0', ' ');
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async command(title: string) {
    // The palette closes if anything takes the focus, as a webview that is loading does.
    await eventually(async () => {
      await this.press('F1');
      await this.page.locator('.quick-input-box input').fill(`>${title}`, { timeout: 5000 });
      await this.pick(title, 5000);
    });
  }

  async pick(label: string, timeout?: number) {
    const rows = this.page.locator('.quick-input-list .monaco-list-row');
    await rows
      .filter({ has: this.page.getByText(label, { exact: true }) })
      .first()
      .click({ timeout });
  }

  async setTheme(theme: string, kind: string) {
    await this.command('Preferences: Color Theme');
    await this.page.getByPlaceholder('Select Color Theme').fill(theme);
    await this.pick(theme);
    await this.panel.locator(`xpath=self::*[@data-vscode-theme-kind="${kind}"]`).waitFor();
  }

  /** Waits until the panel shows this file in this state. */
  async reach(state: string) {
    await this.panel
      .locator(`xpath=self::*[@data-state="${state}"]`)
      .getByRole('heading', { name: this.file })
      .waitFor();
  }
}
