/** The examples, as users would leave them halfway or get them wrong. */
import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const folder = join(import.meta.dirname, '..', 'examples');
export const examples = readdirSync(folder).filter((name) => name.endsWith('.msc'));
export const textOf = (name) => readFileSync(join(folder, name), 'utf8');

const texts = examples.map((name) =>
  textOf(name)
    .replace(/\/\/.*/g, '')
    .replace(/\n\s*\n/g, '\n'),
);
const token = /\d*\.?\d+(?:e-?\d+)?|\w+|"[^"]*"|\.\.|\S/g;
const distinct = (pattern) => fc.constantFrom(...new Set(texts.flatMap((text) => text.match(pattern) ?? [])));
const numbers = fc.constantFrom(
  '0',
  '1',
  '2',
  '3',
  '-1',
  '0.5',
  '1e-300',
  '1e300',
  '1e6',
  '2i',
  'x',
  't',
  'u',
  '[1, 2]',
  '(1/0)',
);

/** Replaces one of the matches. */
const swap = (pattern, replacement) =>
  fc.tuple(fc.nat(), replacement).map(([at, piece]) => (text) => {
    const matches = [...text.matchAll(pattern)];
    if (matches.length === 0) return text;
    const { index, 0: old } = matches[at % matches.length];
    return text.slice(0, index) + piece + text.slice(index + old.length);
  });
const ofSameKind = (pattern) => swap(pattern, distinct(pattern));

const edit = fc.oneof(
  swap(token, fc.oneof(fc.constant(''), distinct(token))),
  swap(/\b\d+(\.\d+)?\b(?!\.)/g, numbers),
  swap(/.+\n/g, fc.constant('')),
  swap(/\n/g, distinct(/\n.+\n/g)),
  swap(
    /(?<=^(method|time|mesh) \w+\()/gm,
    distinct(/(?<=[(,] ?)\w+ = [\w./]+(?=[,)])/g).map((option) => `${option}, `),
  ),
  ofSameKind(/\w+(?=\()/g),
  ...['domain', 'mesh', 'method', 'time', 'equation', 'boundary', 'output \\w+ ='].map((word) =>
    ofSameKind(new RegExp(`(?<=^${word} ).*`, 'gm')),
  ),
);

export const prefix = fc
  .tuple(fc.constantFrom(...texts), fc.nat())
  .map(([text, end]) => text.slice(0, end % text.length));

export const mutant = fc
  .tuple(fc.constantFrom(...texts), fc.array(edit, { minLength: 1, maxLength: 3 }))
  .map(([text, edits]) => edits.reduce((changed, apply) => apply(changed), text).replaceAll(', )', ')'));
