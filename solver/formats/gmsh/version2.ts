/** The sections of the format 2.2. Their counts are text in a binary file too. */
import type { Contents } from './contents.js';
import type { Scanner } from './scanner.js';

function countOf(scanner: Scanner, items: string, numbers: number): number {
  scanner.binary = false;
  const count = scanner.record().count(items, numbers);
  scanner.endLine();
  scanner.binary = scanner.layout !== undefined;
  return count;
}

function readNodes(scanner: Scanner, contents: Contents, parametric: boolean): void {
  const count = countOf(scanner, 'nodes', 4);
  contents.reserveNodes(count);
  for (let k = 0; k < count; k++) {
    contents.readPoint(scanner, contents.addNode(scanner, scanner.record().integer()));
    if (!parametric) continue;
    const dimension = scanner.integer();
    scanner.integer();
    if (dimension === 1 || dimension === 2) scanner.skipReals(dimension);
  }
}

function readElements(scanner: Scanner, contents: Contents): void {
  const count = countOf(scanner, 'elements', 2);
  let physical = 0;
  let label = 0;
  for (let done = 0; done < count;) {
    // Text has a header for each element, and binary one for each run of a type.
    let tag = scanner.binary ? 0 : scanner.record().integer();
    const list = contents.listOf(scanner, scanner.integer());
    const run = scanner.binary ? scanner.count('elements', 1 + list.type.size) : 1;
    if (run === 0 || (done += run) > count) throw scanner.error(`a run of ${run} elements does not fit their count.`);
    const tags = scanner.count('tags', 1);
    list.reserve(run);
    for (let k = 0; k < run; k++) {
      if (scanner.binary) tag = scanner.integer();
      const first = tags > 0 ? scanner.integer() : 0;
      for (let i = 1; i < tags; i++) scanner.integer();
      if (first !== physical) label = contents.labelOf([(physical = first)]);
      contents.readElement(scanner, list, tag, label);
    }
  }
}

export function version2(scanner: Scanner, contents: Contents): Map<string, () => void> {
  return new Map([
    ['Nodes', () => readNodes(scanner, contents, false)],
    ['ParametricNodes', () => readNodes(scanner, contents, true)],
    ['Elements', () => readElements(scanner, contents)],
  ]);
}
