import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { validMessage } from '../../src/extension/from-panel.js';
import { Job } from '../../src/extension/job.js';
import { KeptRun } from '../../src/extension/kept-run.js';
import { Latest } from '../../src/extension/latest.js';
import { SolverThread } from '../../src/runtime/solver-thread.js';
import { poisson, specOf } from '../support.js';

afterEach(() => vi.useRealTimers());

test.each([
  null,
  'run',
  { kind: 'constructor' },
  { kind: 'run' },
  { kind: 'reveal', span: { start: -1, end: 2 } },
  { kind: 'tune', serial: 1, set: { n: '2' } },
  { kind: 'write', name: 'n', value: '1\nmesh grid(2)' },
  { kind: 'ask', id: 1, question: { kind: 'point', point: [0, null], frame: 0 } },
  { kind: 'ask', id: 1, question: { kind: 'step', step: 0.5 } },
  { kind: 'save', name: 'u.png', bytes: new TextEncoder().encode('not a picture') },
])('the message %j is dropped', (message) => {
  expect(validMessage(message)).toBeUndefined();
});

test('of the values that a slider passes, only the latest runs', async () => {
  vi.useFakeTimers();
  const [latest, started] = [new Latest(500), []];
  const move = (value, ms) => latest.do(() => new Promise((done) => setTimeout(done, ms, started.push(value))));
  for (const value of [1, 2, 3]) move(value, 100);
  await vi.advanceTimersByTimeAsync(250);
  expect(started).toEqual([1, 3]);
  // A long run is not waited for.
  for (const value of [4, 5, 6]) move(value, 1e6);
  await vi.advanceTimersByTimeAsync(510);
  expect(started).toEqual([1, 3, 4, 6]);
});

test('a result stays fresh when its own value is written, and its spans follow a text that changed unseen', () => {
  const job = new Job(undefined, 'param n = 8\noutput e = n', { force: false, set: { n: 16 } });
  job.follow('param n = 16\noutput e = n');
  expect([job.stale, job.snapshot.current({ start: 12, end: 18 })]).toEqual([true, { start: 13, end: 19 }]);
  job.wrote('n', 16);
  expect([job.stale, job.tuning([{ name: 'n', value: 8, whole: true }]).set]).toEqual([false, {}]);
  job.follow('param n = 17\noutput e = n');
  expect(job.stale).toBe(true);
});

test('questions take turns, and a thread that is lost refuses them', async () => {
  const kept = new KeptRun(new SolverThread(join(import.meta.dirname, '..', '..', 'dist', 'worker.cjs')));
  const question = { kind: 'point', point: [0.5, 0.5], frame: 0 };
  const gone = { refusal: expect.stringContaining('no longer holds') };
  await kept.thread.request('explore', {
    spec: specOf(`${poisson}method lod(refine = 2, layers = 1)`),
    options: { fields: true },
  });
  kept.ended(1e4, true);
  const replies = await Promise.all([kept.ask(question), kept.ask(question)]);
  expect(replies.map(({ answer }) => answer.fields[0].name)).toEqual(['basis function', 'basis function']);
  const interrupted = kept.ask(question);
  await Promise.resolve();
  kept.thread.stop();
  expect([await interrupted, await kept.ask(question)]).toEqual([gone, gone]);
  kept.dispose();
});
