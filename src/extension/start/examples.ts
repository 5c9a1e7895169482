/** The examples that ship with the extension, as their own text describes them. */
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../../runtime/read-text.js';

export interface Example {
  /** The name of its file, without `.msc`. */
  readonly name: string;
  readonly topic: string;
  readonly title: string;
  readonly description: string;
  /** The names after `method` and `time`. */
  readonly solvers: readonly string[];
  /** The data files that it names, relative to it. */
  readonly inputs: readonly string[];
  /** Whether it measures errors or follows a paper, and so is no place to start. */
  readonly isStudy: boolean;
}

/** In the order of the gallery. A spec belongs to the last topic that it matches. */
const topics: readonly (readonly [string, RegExp])[] = [
  ['Diffusion and heat', /^/],
  ['Elasticity', /\bsym\(grad\(/],
  ['Waves', /\bdtt\(|\di\b/],

  ['Periodic composites', /\bmethod\s+(fd_)?hmm\b/],
  ['Effective properties of a cell', /\bmethod\s+homogenize\b/],
  ['Images, data files and random media', /\b(data|series|gmsh|random_\w+)\(/],
  ['Rough media on a coarse mesh', /\bmethod\s+lod\b/],
  ['Resolved defects', /\bmethod\s+hybrid\b/],
  ['Corners and unfitted meshes', /\bmethod\s+(energy_corrected|cut)\b/],
  ['Macro solvers', /\bmacro\s*=/],
  ['Adaptive meshes', /\badapt\s*=/],
  ['Electromagnetism and metamaterials', /^equation\b.*\bcurl\(|\bdelta\^2\b/m],
  ['Nonlinear laws', /\b(abs|dot)\(grad\(\w+\)[,)]|\bu\^2\)\*grad\(/],
  ['Soils', /\b(van_genuchten|gardner|brooks_corey|haverkamp)\(/],
];

/** The title ends with the first sentence, or before a colon or the title of a paper. */
function headed(comment: string): Pick<Example, 'title' | 'description'> {
  const [, title = comment, rest = ''] = /^(.*?)(?:(?<!\bet al)\.(?: |$)|[:;] |, (?="))(.*)$/.exec(comment) ?? [];
  return { title, description: rest.replace(/^[a-z](?=[a-z]+ | [a-z]{2})/, (letter) => letter.toUpperCase()) };
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}

export function readExample(folder: string, name: string): Example {
  const text = readText(join(folder, `${name}.msc`));
  const opening = /^(\s*\/\/.*)?(\r?\n\/\/.*)*/.exec(text)?.[0] ?? '';
  const comment = opening.replace(/\s*^\/\/\s*/gm, ' ').trim();
  const code = text.replace(/("[^"\n]*")|\/\/.*|\/\*[^]*?\*\//g, '$1');
  const found = (pattern: RegExp): string[] => [...new Set([...code.matchAll(pattern)].map(([, part]) => part))];
  return {
    name,
    topic: (topics.findLast(([, pattern]) => pattern.test(code)) ?? topics[0])[0],
    ...headed(comment || name),
    solvers: [found(/^method\s+(\w+)/gm)[0] ?? 'fem', ...found(/^time\s+(\w+)/gm)],
    inputs: found(/"([^"\n]*)"/g).filter((path) => isFile(join(folder, path))),
    isStudy: /^(sweep|reference)\b/m.test(code) || /"|\b(Example|Experiment|Table) \d/.test(comment),
  };
}

export function exampleNames(folder: string): string[] {
  return readdirSync(folder).flatMap((file) => (file.endsWith('.msc') ? file.slice(0, -4) : []));
}

/** By topic, and within one the plain examples first. */
export function readExamples(folder: string): Map<string, Example[]> {
  const examples = exampleNames(folder)
    .map((name) => readExample(folder, name))
    .sort((a, b) => Number(a.isStudy) - Number(b.isStudy) || a.name.localeCompare(b.name, 'en'));
  const groups = topics.map(([topic]) => [topic, examples.filter((each) => each.topic === topic)] as const);
  return new Map(groups.filter(([, members]) => members.length > 0));
}
