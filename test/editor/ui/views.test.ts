/** The views around the plots, in one session of the real editor. Each test leaves a light and a dark picture. */
import { decode } from 'fast-png';
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Locator } from 'playwright-core';
import { eventually } from '../eventually.js';
import { drum } from '../specs.js';
import { keepPicture } from './pictures.js';
import { assertClose, numbersIn, probe } from './plot.js';
import { Workbench } from './workbench.js';

const { sin, cos, PI } = Math;
const markup = '<img src=x>';

/** With k = 2 the effective tensor is diag(1, 2/√3), and u = x - ε cos(2πx/ε)/4π. */
const laminate = `scale eps = 1e-5
param k = 2.0
param n = 16
domain box(0..1, 0..1)
mesh simplex(n)
coefficient a = k/(2 + sin(2*pi*x/eps))
unknown u
equation -div(a*grad(u)) = 0
boundary all: u = x
method hmm(micro = grid(32, 4), micro_degree = 2)
output across = effective(0.5, 0.5)[1, 1]
`;

const files = {
  'plate.msc': `domain box(0..2, 0..1) - disc([0.6, 0.5], 0.2)
mesh delaunay(size = 0.08)
side hole = abs([x - 0.6, y - 0.5]) < 0.3
region core = x > 1.5
coefficient a = x + 2*y
`,
  'block.msc': `domain box(0..2, 0..1, 0..1) - box(1..2, 0..0.5, 0.5..1)
mesh grid(4000, 2000, 2000)
coefficient a = 1 + x*z
`,
  'laminate.msc': laminate,
  'rough.msc': `domain box(0..1, 0..1)
mesh grid(8)
coefficient a = 1 + 9*mod(floor(32*x) + floor(32*y), 2)
unknown u
equation -div(a*grad(u)) = 1
boundary all: u = 0
method lod(refine = 8, layers = 2)
reference resolved = fem(refine = 8)
`,
  'corner.msc': `scale eps = 1e-5
domain box(-1..1, -1..1) - box(0..1, -1..0)
mesh simplex(4)
coefficient a = 2 + sin(2*pi*x/eps)
unknown u
equation -div(a*grad(u)) = 1
boundary all: u = 0
method hmm(adapt = doerfler(tolerance = 0.25))
`,
  'drum.msc': `${drum('0.005')}output signal = history(u(0.25, 0.5))\n`,
  'long.msc': drum('0.005').replace('end = 1/sqrt(5)', 'end = 3e4'),
  // Linear elements interpolate x(1 - x), so the errors are h²/√30 and h/√3.
  'rates.msc': `sweep n in [4, 8, 16, 32]
domain box(0..1)
mesh grid(n)
unknown u
equation -laplace(u) = 2
boundary all: u = 0
output error = l2(u - x*(1 - x))
output slope_error = h1(u - x*(1 - x))
`,
};

describe('Around the plots, a user', () => {
  const code = new Workbench();
  let folder: string;
  const plots = (within = code.panel) => within.locator('.plot:visible');
  const detail = () => code.panel.locator('.detail');
  const slider = (name: string) => code.panel.getByRole('slider', { name, exact: true });
  const output = async () => Number(await code.panel.locator('.outputs dd').innerText());
  const tensor = async () => (await detail().locator('.tensor td').allInnerTexts()).map(Number);
  const run = async (file: string) => {
    await code.open(file);
    await code.lens.click();
    await code.reach('solved');
  };
  const click = async (plot: Locator, [x, y]: number[]) => {
    const area = plot.locator('.area');
    const { width, height } = (await area.boundingBox())!;
    await area.click({ position: { x: x * width, y: (1 - y) * height } });
  };
  // The workbench's own command waits until its state is stored, and the browser's does not.
  const reload = async () => {
    await Promise.all([code.page.waitForEvent('load'), code.command('Developer: Reload Window')]);
    await code.editor.waitFor();
  };
  const storedFile = () => {
    const profile = join(folder, '..', 'profile');
    const [name] = readdirSync(profile, { recursive: true }).filter((path) => String(path).endsWith('.result'));
    return join(profile, String(name));
  };
  const answerDialog = async (proposed: RegExp, path: string, button: string) => {
    const input = code.page.locator('.quick-input-box input');
    await eventually(async () => assert.match(await input.inputValue(), proposed));
    await input.fill(path);
    await code.page.locator('.quick-input-widget').getByRole('button', { name: button }).click();
  };

  before(async () => {
    const settings = {
      'editor.quickSuggestions': false,
      'editor.suggestOnTriggerCharacters': false,
      'editor.parameterHints.enabled': false,
      'editor.autoClosingBrackets': 'never',
      'editor.autoClosingQuotes': 'never',
      'window.autoDetectColorScheme': true,
    };
    await code.start({ files, settings });
    folder = new URL(code.page.url()).searchParams.get('folder')!;
  });
  after(() => code.stop());
  afterEach(async function () {
    const { page } = code;
    await keepPicture(page, `${this.currentTest?.title} light`);
    if (this.currentTest?.state !== 'passed' || page.url().startsWith('file:')) return;
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.emulateMedia({ colorScheme });
      await code.panel.locator(`xpath=self::*[@data-vscode-theme-kind="vscode-${colorScheme}"]`).waitFor();
      if (colorScheme === 'dark') await keepPicture(page, `${this.currentTest?.title} dark`);
    }
  });

  it('previews a domain that has no equation yet', async () => {
    await code.open('plate.msc', false);
    await code.page.getByRole('button', { name: /^Preview/ }).click();
    await code.reach('finished');
    await eventually(async () =>
      assert.deepEqual((await code.panel.locator('.side-name').allTextContents()).sort(), [
        'bottom',
        'hole',
        'left',
        'right',
        'top',
      ]),
    );
    await code.panel.getByTitle('The region core').waitFor();
    const [value, x, y] = await probe(plots().first(), [0.7, 0.4]);
    assertClose(value, x + 2 * y, 0.03);
  });

  it('types a side, and keeps the picture while the text is broken', async () => {
    await code.focus();
    await code.press('ControlOrMeta+End');
    // In one piece, since the line is sound for a moment while it is typed, and that would be the last good picture.
    await code.page.keyboard.insertText(`side \`${markup}\` = top and x >`);
    await code.panel.getByRole('button', { name: /Line 6/ }).waitFor();
    await code.panel.getByText('Last good picture').waitFor();
    await keepPicture(code.page, 'sees the last good picture');
    assert.equal(await code.panel.locator('.side-name').count(), 5);
    await code.page.keyboard.type(' 1');
    await code.panel.locator('.side-name', { hasText: markup }).waitFor();
    await code.panel.getByText('Last good picture').waitFor({ state: 'hidden' });
    assert.equal(await code.panel.locator('img').count(), 0);
    await code.press('ControlOrMeta+S');
  });

  it('turns to a block with a huge mesh, and finds its preview after a reload', async () => {
    await code.open('block.msc', false);
    await code.panel.getByText(/A coarser one of about [\d,]+ is drawn/).waitFor();
    await reload();
    await code.reach('finished');
    await code.panel.locator('.side-name', { hasText: 'right' }).waitFor();
    for (const key of ['Shift+D', 'Shift+D', 'Shift+D']) await code.panel.locator('.sketch .area').press(key);
    await code.panel.locator('.side-name', { hasText: 'left' }).waitFor();
  });

  it('clicks a point, and sees its cell, correctors and tensor', async () => {
    await code.page.getByRole('tab', { name: /^Preview/ }).click({ button: 'middle' });
    await run('laminate.msc');
    await code.panel.getByText('Click a point to see its cell.').waitFor();
    await click(plots().first(), [0.3, 0.6]);
    await detail()
      .getByText(/^Cell at/)
      .waitFor();
    (await tensor()).forEach((entry, k) => assertClose(entry, [1, 0, 0, 2 / Math.sqrt(3)][k], 1e-4));
    await eventually(async () => {
      const [value, x] = await probe(plots(detail()).nth(1), [0.4, 0.5]);
      assertClose(value, -cos(2 * PI * x) / (4 * PI), 1e-3);
    });
    await code.panel.locator('h1').scrollIntoViewIfNeeded();
  });

  it('moves a slider, and the result and the cell follow', async () => {
    await slider('k').press('End');
    await eventually(async () => assertClose(await output(), 10, 1e-4));
    await eventually(async () => assertClose((await tensor())[0], 10, 1e-3));
    for (let moves = 0; moves < 3; moves++) await slider('n').press('ArrowLeft');
    const n = Number(await code.panel.getByLabel('Value of n').inputValue());
    assert.ok(Number.isInteger(n) && n < 16);
    await code.panel.locator('.stats div', { hasText: new RegExp(`^Cells${2 * n * n}$`) }).waitFor();
    assert.match(await code.text(), /param k = 2\.0\n/);
  });

  it('writes a value into the spec, which the result then matches', async () => {
    await code.panel.getByRole('button', { name: 'Write k into the spec' }).press('Enter');
    await eventually(async () => assert.match(await code.text(), /param k = 20\.0\n/));
    await code.panel.getByRole('button', { name: 'Write k into the spec' }).waitFor({ state: 'hidden' });
    assert.ok(await code.panel.getByText('Text changed').isHidden());
    await code.panel.getByRole('button', { name: "Reset n to the spec's value" }).click();
    await code.panel.locator('.stats div', { hasText: /^Cells512$/ }).waitFor();
  });

  it('zooms in, and the fine scale appears', async () => {
    await detail().getByRole('button', { name: 'Close' }).click();
    await code.panel.getByRole('button', { name: 'Fine scale' }).click();
    await code.panel.getByText('This is the reconstruction, fine(u).').waitFor();
    await eventually(async () => {
      const [value, x] = await probe(plots().first(), [0.5 + 1 / 12, 0.5]);
      assertClose((value - x) / 1e-5, -cos((2 * PI * x) / 1e-5) / (4 * PI), 0.03);
      const [slope, at] = await probe(plots().last(), [0.5 + 1 / 24, 0.5]);
      assertClose(slope, 1 + sin((2 * PI * at) / 1e-5) / 2, 0.05);
    });
  });

  it('saves a plot as PNG', async () => {
    const path = join(folder, 'picture.png');
    await plots().first().getByRole('button', { name: 'Save as PNG' }).click();
    await answerDialog(/laminate-u\.png$/, path, 'OK');
    await eventually(() => assert.ok(decode(readFileSync(path)).width > 400));
    await plots().first().locator('.area').press('0');
    await code.panel.getByText('Click a point to see its cell.').waitFor();
  });

  it('reloads the window, finds the result, and is told that the cell needs a run', async () => {
    await plots().first().getByLabel('Field').selectOption('effective (coefficient)');
    // A webview that has just had the focus may take it back.
    await eventually(async () => {
      await code.focus();
      await code.press('ControlOrMeta+End', 'Enter');
      await code.panel.getByText('Text changed').waitFor({ timeout: 5000 });
    });
    await code.command('File: Save');
    await eventually(() => assert.match(readFileSync(join(folder, 'laminate.msc'), 'utf8'), /\n\n$/));
    await eventually(() => assert.match(readFileSync(storedFile(), 'latin1'), /"cells":512/));
    await reload();
    await code.reach('solved');
    await code.panel.getByText('Text changed').waitFor();
    assertClose(await output(), 10, 1e-4);
    assert.equal(await plots().first().getByLabel('Field').inputValue(), 'effective (coefficient)');
    await plots().first().locator('.area').press('Enter');
    await detail().getByText('The solver no longer holds this run.').waitFor();
    await keepPicture(code.page, 'is told that the cell needs a run');
    await code.panel.getByRole('button', { name: 'Run again' }).click();
    await detail().getByText('Cell at (x, y) = (0.5, 0.5)').waitFor();
  });

  it('is told of a stored result that is damaged', async () => {
    await eventually(() => assert.match(readFileSync(storedFile(), 'latin1'), /\[1, 1\]\\n\\n/));
    writeFileSync(storedFile(), readFileSync(storedFile()).subarray(0, 5000));
    await reload();
    await code.reach('absent');
    await code.panel.getByText('is damaged').waitFor();
  });

  it('clicks a point, and sees its basis function with patch and decay', async () => {
    await run('rough.msc');
    await plots().first().getByLabel('Field').selectOption('u (solution)');
    await click(plots().first(), [0.27, 0.6]);
    await detail().getByText('Basis function at (x, y) = (0.25, 0.625)').waitFor();
    assert.equal(await plots(detail()).count(), 3);
    await eventually(async () => assert.equal((await probe(plots(detail()).nth(1), [0.55, 0.55]))[0], 2));
    await code.panel.locator('h1').scrollIntoViewIfNeeded();
  });

  it('compares with the reference, in plots that zoom together', async () => {
    await code.panel.getByRole('tab', { name: 'Fields' }).press('ArrowRight');
    await eventually(async () => assert.equal(await plots().count(), 3));
    await plots().first().locator('.area').press('+');
    await eventually(async () => {
      const readings: number[][] = [];
      for (const plot of await plots().all()) {
        await plot.locator('.area').press('ArrowLeft');
        await plot.locator('.area').press('Shift+ArrowLeft');
        readings.push(numbersIn(await plot.locator('.readout').innerText()));
      }
      const [[own], [other], [difference]] = readings;
      for (const [, x] of readings) assertClose(x, 0.5 - 0.1 / 1.5, 0.002);
      assertClose(difference, own - other, 2e-6);
    });
  });

  it('steps through the meshes of an adaptive run', async () => {
    await run('corner.msc');
    await code.panel.getByRole('tab', { name: 'Meshes' }).click();
    await code.panel.getByText(/estimate, slope -0\.[3-7]/).waitFor();
    await slider('Step').press('Home');
    await code.panel.getByText('24 cells, 5 unknowns').waitFor();
    await keepPicture(code.page, 'sees the first mesh');
    await slider('Step').press('End');
    await code.panel.getByText('24 cells, 5 unknowns').waitFor({ state: 'hidden' });
  });

  it('watches frames and the energy arrive during a run', async () => {
    await code.open('long.msc');
    await code.lens.click();
    await slider('Time').press('Home');
    await eventually(async () => {
      const [value, x, y] = await probe(plots().first(), [0.3, 0.4]);
      assertClose(value, sin(2 * PI * x) * sin(PI * y), 0.01);
    });
    await eventually(async () =>
      assertClose((await probe(code.panel.locator('.curves .chart'), [0.5, 0.5]))[0], (5 * PI * PI) / 8, 0.01),
    );
    await code.reach('running');
    await code.panel.getByRole('button', { name: 'Cancel' }).click();
    await code.panel.getByText('These are its frames so far.').waitFor();
  });

  it('follows the time on the curves, and picks one there', async () => {
    await run('drum.msc');
    const [signal, energy] = [0, 1].map((k) => code.panel.locator('.curves .chart').nth(k));
    await click(signal, [0.5, 0.5]);
    await eventually(async () => {
      const [time] = numbersIn(await code.panel.locator('.time').innerText());
      assertClose(time, 0.5 / Math.sqrt(5), 0.01);
      const [cursor, area] = [
        (await energy.locator('.cursor').boundingBox())!,
        (await energy.locator('.area').boundingBox())!,
      ];
      assertClose((cursor.x - area.x) / area.width, time * Math.sqrt(5), 0.02);
    });
    assertClose((await probe(energy, [0.3, 0.5]))[0], (5 * PI * PI) / 8, 0.01);
  });

  it('reads the slopes of a sweep, and draws its first run', async () => {
    await run('rates.msc');
    const slopes = await code.panel.locator('.sweep tr:last-child .slope').allInnerTexts();
    assert.deepEqual(slopes, ['-2.00', '-1.00']);
    await code.panel.locator('.legend').getByText('error, slope -2.00', { exact: true }).waitFor();
    await code.panel.getByTitle('Draw the run with n = 4', { exact: true }).click();
    await eventually(async () => {
      const [value, x] = await probe(plots().first(), [0.1, 0.5]);
      assertClose(value, 0.75 * x, 1e-3);
    });
    await code.panel.locator('.sweep-chart').scrollIntoViewIfNeeded();
  });

  it('opens a report, which shows what was stored and offers nothing that needs a solver', async () => {
    await run('rough.msc');
    await code.setTheme('Dark High Contrast', 'vscode-high-contrast');
    await keepPicture(code.page, 'uses a high-contrast theme');
    await code.panel.getByRole('button', { name: 'Export…' }).click();
    await answerDialog(/examples/, `${folder}/`, 'Export Here');
    await eventually(() => assert.ok(existsSync(join(folder, 'report.html'))));
    const { page } = code;
    await page.goto(pathToFileURL(join(folder, 'report.html')).href);
    await page.getByRole('tab', { name: 'Compare' }).click();
    assert.equal(await page.locator('.plot:visible').count(), 3);
    await page.getByRole('tab', { name: 'Fields' }).click();
    assert.equal(await page.locator('.detail .plot:visible').count(), 3);
    assert.equal(await page.locator(':is(.tuning, .hint, .action):visible').count(), 0);
  });
});
