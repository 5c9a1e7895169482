import type { Fix } from '../../problem/finding.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { optionEdit } from '../../problem/selection.js';
import { listed } from '../../problem/words.js';

/** The fix that gives some options of a call these values. */
export function setting(problem: Problem, selection: Selection, values: Readonly<Record<string, string>>): Fix {
  const names = Object.keys(values);
  const assigned = (name: string): string => `${name} = ${values[name]}`;
  const edits = names
    .filter((name) => selection.spans[name])
    .map((name) => optionEdit(problem, selection, name, values[name]));
  // New options all go to one place, so they are one edit.
  const [first, ...others] = names.filter((name) => !selection.spans[name]);
  if (first) edits.push(optionEdit(problem, selection, first, [values[first], ...others.map(assigned)].join(', ')));
  return { title: `Set ${listed(names.map(assigned), 'and')}`, edits };
}
