import { expect, test } from 'vitest';
import { arrange, drawnAspect, frameIn } from '../../src/panel/plot/layout.js';
import { Viewport } from '../../src/panel/plot/viewport.js';

test.each([0.2, 1, 3, 10])('a frame has the aspect %d of its domain, and fits its room', (aspect) => {
  const { frame, height } = frameIn({ width: 700, height: 500 }, drawnAspect(aspect * 1e-6, 1e-6));
  expect(frame.width / frame.height / aspect).toBeCloseTo(1, 1);
  expect(frame.left + frame.width).toBeLessThan(700);
  expect(height).toBeLessThan(500);
});

test('two plots go where there is room', () => {
  expect(arrange({ width: 1000, height: 450 }, 1)).toMatchObject({ count: 2, beside: true });
  expect(arrange({ width: 450, height: 900 }, 1)).toMatchObject({ count: 2, beside: false });
  expect([0, 80].map((spare) => arrange({ width: 490, height: 540 }, 1, undefined, spare).count)).toEqual([1, 2]);
  expect(arrange({ width: 900, height: 200 }, 1)).toMatchObject({ count: 2, beside: true });
  expect(arrange({ width: 400, height: 400 }, 1).count).toBe(1);
  expect(arrange({ width: 400, height: 400 }, 1, true).count).toBe(2);
  expect(arrange({ width: 1000, height: 450 }, 1, false).count).toBe(1);
});

test('zooming holds a point still, and the view stays in the domain', () => {
  const viewport = new Viewport(() => {});
  viewport.zoom(4, [0.25, 1]);
  expect([viewport.stretch(0, 0, 16), viewport.stretch(1, 0, 16)]).toEqual([
    [3, 7],
    [12, 16],
  ]);
  viewport.pan([-9, 9]);
  expect(viewport.corner).toEqual([0, 0.75]);
  viewport.zoom(1e-3, [0.5, 0.5]);
  expect(viewport.stretch(0, 0, 16)).toEqual([0, 16]);
});
