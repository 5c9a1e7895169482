import { chmodSync, existsSync, mkdirSync, readdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { expectClose, poisson } from '../support.js';
import { exported, workplace } from './exported.js';

const rod = `param f = 8
domain box(0..1)
mesh grid(4)
unknown u
equation -laplace(u) = f
boundary all: u = 0
output middle = u(0.5)
`;
/** Solved by t/3 everywhere. */
const warming = (steps) => `domain box(0..1)
mesh grid(2)
unknown u
equation dt(u) - laplace(u) = 1/3
time backward_euler(end = 0.75, step = 0.75/${steps})
output probe = history([u(0.5), 2*t])
`;
/** Only the run finds that this output has no value. */
const doomed = `${warming(8)} output root = sqrt(-u(0.5))`;

function table(text) {
  const [header, ...rows] = text.trimEnd().split('\n');
  return { header, rows: rows.map((row) => row.split(',').map((cell) => (cell ? Number(cell) : undefined))) };
}

function array(bytes) {
  const start = 10 + bytes.readUInt16LE(8);
  expect(start % 64).toBe(0);
  const values = [...new Float64Array(Uint8Array.from(bytes.subarray(start)).buffer)];
  return { shape: /\((.*)\)/.exec(bytes.toString('latin1', 10, start))[1], values };
}

describe('--out writes', () => {
  test('the history of an adaptive run', () => {
    const { text } = exported(`${rod} method hmm(cell = 1e-3, micro = grid(8), adapt = uniform(max_steps = 1))`);
    const { header, rows } = table(text('out/adaptation.csv'));
    expect(header).toBe('step,cells,unknowns,estimate,micro,cell_problems');
    // Each cell and each inner node adds f² h³ to the square of the estimate.
    expectClose(rows, [
      [0, 4, 3, Math.sqrt(7), 8, 1],
      [1, 8, 7, Math.sqrt(15 / 8), 16, 2],
    ]);
    expect(JSON.parse(text('out/result.json')).runs[0].adaptation).toMatchObject([{ cells: 4 }, { cells: 8 }]);
  });

  test('the fields, the outputs, a report, and what made them', () => {
    const { list, text, bytes } = exported(rod, '--set', 'f=1/3');
    expect(list()).toEqual(['outputs.csv', 'report.html', 'result.json', 'solution.vtu', 'u.npy']);
    const index = JSON.parse(text('out/result.json'));
    expect(index).toMatchObject({ format: 1, version, spec: { name: 'spec.msc', text: rod }, set: { f: 1 / 3 } });
    expect(index.runs).toMatchObject([
      { params: { f: 1 / 3 }, fields: [{ name: 'u', files: ['solution.vtu', 'u.npy'] }] },
    ]);
    expect(table(text('out/outputs.csv'))).toEqual({
      header: 'f,middle',
      rows: [[1 / 3, index.runs[0].outputs.middle]],
    });
    const exact = [0, 0.25, 0.5, 0.75, 1].map((x) => (x * (1 - x)) / 6);
    expectClose(array(bytes('out/u.npy')).values, exact, 1e-14);
  });

  test('frames at their times in double precision, and histories', () => {
    const { text, bytes, at } = exported(warming(3));
    const frames = [...text('out/solution.pvd').matchAll(/timestep="(.*?)".*file="(.*?)"/g)];
    const times = [0, 0.25, 0.5, 0.75];
    expect(frames.map(([, time]) => Number(time))).toEqual(times);
    expect(frames.filter(([, , file]) => existsSync(at(`out/${file}`)))).toHaveLength(4);
    const { shape, values } = array(bytes('out/u-frames.npy'));
    expect(shape).toBe('4, 3');
    expectClose(
      values,
      times.flatMap((t) => [t / 3, t / 3, t / 3]),
      1e-14,
    );
    const { header, rows } = table(text('out/history-probe.csv'));
    expect(header).toBe('t,probe_x,probe_y');
    expectClose(
      rows,
      times.map((t) => [t, t / 3, 2 * t]),
      1e-14,
    );
  });

  test('every run of a sweep, with outputs that change their size', () => {
    const { text, bytes } = exported(`${rod} sweep f in [1, 2] output e = eigenvalues(f) output c = [[f*1i, 2]]`);
    const { header, rows } = table(text('out/outputs.csv'));
    expect(header).toBe('f,middle,e_1,e_2,c_1_1_real,c_1_1_imag,c_1_2');
    expect(rows.map((row) => [row[0], row[3] === undefined, ...row.slice(4)])).toEqual([
      [1, true, 0, 1, 2],
      [2, false, 0, 2, 2],
    ]);
    for (const f of [1, 2]) expectClose(array(bytes(`out/run-00${f}/u.npy`)).values[2], f / 8);
  });

  test.each(['grid', 'simplex'])('arrays of a %s that data() reads back the right way round', (mesh) => {
    const box = `domain box(0..2, 0..3, 0..4) mesh ${mesh}(2, 3, 4) unknown u equation -div(a*grad(u)) + u = 1\n`;
    const { run, bytes } = exported(`${box}coefficient a = 1 + x + 10*y + 100*z method fem(degree = 2)`);
    expect([array(bytes('out/a.npy')).shape, array(bytes('out/u.npy')).shape]).toEqual(['4, 3, 2', '9, 7, 5']);
    const { stdout } = run(
      `${box}coefficient a = data("out/a.npy") output v = l2(a - 56.5 - floor(x) - 10*floor(y) - 100*floor(z))`,
      'again',
      '--json',
    );
    expectClose(JSON.parse(stdout).runs[0].outputs.v, 0);
  });

  test('names as text, apart from each other', () => {
    const names = ['../up', 'A', 'a', 'con', '"<&>', '</script><!--'];
    const { list, text } = exported(`${poisson}${names.map((name) => `coefficient \`${name}\` = 1 + x`).join('\n')}
      output \`=1+1\` = 1 output \`@a,"b\` = 2 output v = [3, 4] output v_1 = 5`);
    const arrays = list().filter((name) => name.endsWith('.npy'));
    expect(arrays).toEqual(['A.npy', '____.npy', '___up.npy', '__script___--.npy', 'a-2.npy', 'con_.npy', 'u.npy']);
    expect(text('out/outputs.csv')).toBe(`'=1+1,"'@a,""b",v_1 (2),v_2,v_1\n1,2,3,4,5\n`);
    expect(text('out/solution.vtu')).toContain('Name="&#34;&#60;&#38;&#62;"');
    expect(text('out/report.html')).not.toContain('<!--');
  });
});

describe('the folder', () => {
  test.each(['notes.txt', 'notes.txt/below', '', 'site', 'other', 'newer'])('%j is refused before the run', (out) => {
    const contents = {
      'notes.txt': 'mine',
      'site/report.html': 'mine',
      'other/result.json': 'null',
      'newer/result.json': '{ "generator": "multiscale", "format": 2, "files": [] }',
    };
    const { run, list } = workplace(contents);
    expect(run(doomed, out)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/^msc: .*\.\n$/) });
    expect(list('.')).toEqual([...Object.keys(contents), 'spec.msc'].sort());
  });

  test.skipIf(!process.getuid?.())('is refused if it is read-only', () => {
    const { run, at } = workplace();
    mkdirSync(at('out'));
    chmodSync(at('out'), 0o555);
    expect(run(rod)).toMatchObject({ status: 2, stderr: expect.stringContaining('permission is denied') });
  });

  test('is as it was after a run that is refused or fails', () => {
    const { run, list, bytes, at } = exported(warming(3));
    const contents = () => list().map((name) => [name, bytes(`out/${name}`).toString('latin1')]);
    const before = contents();
    const partly = `${warming(8)} output root = sqrt(s*u(0.5)) sweep s in [1, -1]`;
    expect([`${rod} mesh`, `${rod} output e = no`, doomed, partly].map((spec) => run(spec).status)).toEqual([
      1, 1, 3, 3,
    ]);
    expect(contents()).toEqual(before);
    run(doomed, 'new/deep');
    expect(existsSync(at('new'))).toBe(false);
    expect(run(partly, 'new').status).toBe(3);
    expect(readdirSync(at('new')).sort()).toEqual(['outputs.csv', 'report.html', 'result.json', 'run-001']);
  });

  test("loses the earlier export's files and keeps the user's", () => {
    const { run, list, at, text } = exported(warming(5));
    for (const name of ['frames/solution-0099.vtu', 'outputs.csv']) writeFileSync(at(`out/${name}`), 'mine');
    run(warming(2));
    expect(list('out/frames')).toEqual(['0000', '0001', '0002', '0099'].map((k) => `solution-${k}.vtu`));
    expect(run(rod).stderr).toContain('outputs.csv');
    expect(list()).toEqual([
      'frames/solution-0099.vtu',
      'outputs-2.csv',
      'outputs.csv',
      'report.html',
      'result.json',
      'solution.vtu',
      'u.npy',
    ]);
    expect(text('out/outputs.csv')).toBe('mine');
  });

  test('keeps an exported file that the spec reads', () => {
    const { run, bytes, list } = exported(rod);
    const before = bytes('out/u.npy');
    for (let k = 0; k < 2; k++) expect(run(rod.replace('= f\n', '= data("out/u.npy")\n')).status).toBe(0);
    expect(bytes('out/u.npy')).toEqual(before);
    expect(list().filter((name) => name.endsWith('.npy'))).toEqual(['u-2.npy', 'u.npy']);
  });

  test.skipIf(process.platform === 'win32')('is not left by way of an edited index or a link', () => {
    const { run, at, text, list } = exported(warming(1));
    const index = JSON.parse(text('out/result.json'));
    writeFileSync(at('table.csv'), 'mine');
    writeFileSync(
      at('out/result.json'),
      JSON.stringify({ ...index, files: [...index.files, '../table.csv', at('table.csv')] }),
    );
    renameSync(at('out/frames'), at('kept'));
    symlinkSync(at('kept'), at('out/frames'));
    expect(run(warming(3)).status).toBe(0);
    expect([text('table.csv'), list('kept').length, list('out/frames-2').length]).toEqual(['mine', 2, 4]);
  });
});
