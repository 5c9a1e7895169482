import type { Statistics } from '../../solver/run/result.js';
import { html } from './dom.js';
import { formatScalar } from './format.js';
import { valueView } from './summary.js';

const titles = { mean: 'mean', confidence: '± (95%)', deviation: 'deviation' } as const;

/** A row for each output, and for each value of the params that are no seeds. There must be one. */
export function statisticsTable(groups: readonly Statistics[]): HTMLElement {
  const names = Object.keys(groups[0].params);
  const head = [...names, 'output', 'runs', ...Object.values(titles)].map((title) =>
    html('th', { scope: 'col' }, [title]),
  );
  const rows = groups.flatMap(({ params, count, outputs }) =>
    outputs.map((output) =>
      html('tr', {}, [
        ...[...names.map((name) => formatScalar(params[name])), output.name].map((text) =>
          html('th', { scope: 'row' }, [text]),
        ),
        html('td', {}, [String(count)]),
        ...(Object.keys(titles) as (keyof typeof titles)[]).map((which) => html('td', {}, [valueView(output[which])])),
      ]),
    ),
  );
  return html('table', { class: 'sweep statistics' }, [
    html('caption', {}, [`Over ${groups[0].over.join(' and ')}`]),
    html('thead', {}, [html('tr', {}, head)]),
    html('tbody', {}, rows),
  ]);
}
