/** The page docs/reference.md, made from the catalog. */
import { type Catalog, type Category, type Entry, type Parameter, signature } from '../../solver/problem/entry.js';

/** Entries with options get a section each; the others share a table. */
const chapters: readonly { title: string; categories: Category[]; sections?: boolean }[] = [
  { title: 'Methods', categories: ['method'], sections: true },
  { title: 'Effective tensors of hmm', categories: ['tensor'], sections: true },
  { title: 'Adaptive refinement of hmm', categories: ['refinement'], sections: true },
  { title: 'Time schemes', categories: ['scheme'], sections: true },
  { title: 'Meshes', categories: ['mesh'], sections: true },
  { title: 'Domains', categories: ['domain'] },
  { title: 'Boundaries', categories: ['side', 'boundary'] },
  { title: 'Types of unknowns', categories: ['type'] },
  { title: 'In outputs and expectations', categories: ['measure', 'statistic'] },
  { title: 'Constants and functions', categories: ['constant', 'function'] },
];

function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

function meaningOf({ summary, type }: Parameter): string {
  if (type.kind === 'choice')
    return [summary, ...Object.entries(type.values).map(([value, help]) => `\`${value}\`: ${help}`)].join('<br>');
  if (type.kind !== 'number' || type.minimum === undefined || type.maximum === undefined) return summary;
  return `${summary} ${type.minimum === type.maximum ? `Only ${type.minimum}` : `From ${type.minimum} to ${type.maximum}`}.`;
}

function section({ name, summary, example, paper, parameters = [] }: Entry): string {
  const rows = parameters.map((parameter) => [
    `\`${parameter.name}\``,
    parameter.required
      ? 'required'
      : parameter.default === undefined
        ? (parameter.otherwise ?? '')
        : `\`${parameter.default}\``,
    meaningOf(parameter),
  ]);
  const notes = [
    summary,
    example ? `For example: \`${example}\`.` : '',
    paper ? `See ${paper.authors}, "${paper.title}", ${paper.year}.` : '',
  ];
  return [`### ${name}`, notes.filter(Boolean).join(' '), table(['Option', 'If left out', 'Meaning'], rows)].join(
    '\n\n',
  );
}

export function referencePage(catalog: Catalog): string {
  const parts = chapters.flatMap(({ title, categories, sections }) => {
    const entries = catalog.of(...categories);
    const rows = entries.map((entry) => [`\`${signature(entry)}\``, entry.summary]);
    return [`## ${title}`, ...(sections ? entries.map(section) : [table(['Name', 'Meaning'], rows)])];
  });
  const lead =
    'Every name that a spec can use without declaring it. `npm run reference` makes this page from the catalog.';
  return `${['# Library reference', lead, ...parts].join('\n\n')}\n`;
}
