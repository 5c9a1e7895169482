/** The sections of the format 4.1, in which elements have the physical groups of their entities. */
import type { Contents } from './contents.js';
import type { Scanner } from './scanner.js';

/** The label of each entity, by its dimension and tag. */
type Entities = Map<string, number>;

function tagList(scanner: Scanner): number[] {
  return Array.from({ length: scanner.count('tags', 1) }, () => scanner.integer());
}

function readEntities(scanner: Scanner, contents: Contents, entities: Entities, partitioned: boolean): void {
  if (contents.lists.size > 0) throw scanner.error('this section must come before $Elements.');
  if (partitioned) {
    scanner.record().size();
    for (let k = 2 * scanner.record().count('ghost entities', 2); k > 0; k--) scanner.record().integer();
  }
  scanner.record();
  const counts = ['points', 'curves', 'surfaces', 'volumes'].map((items) => scanner.count(items, 5));
  counts.forEach((count, dimension) => {
    for (let k = 0; k < count; k++) {
      const tag = scanner.record().integer();
      const parentDimension = partitioned ? scanner.integer() : dimension;
      if (partitioned) {
        scanner.integer();
        tagList(scanner);
      }
      scanner.skipReals(dimension === 0 ? 3 : 6);
      const physicalTags = tagList(scanner);
      if (dimension > 0) tagList(scanner);
      // A cut between partitions carries the tags of what it cuts, which mean other groups in its own dimension.
      entities.set(`${dimension} ${tag}`, parentDimension === dimension ? contents.labelOf(physicalTags) : 0);
    }
  });
}

/** Reads the header of a section of blocks, and then each block, which says how many items it had. */
function readBlocks(scanner: Scanner, items: string, start: (total: number) => (left: number) => number): void {
  const blocks = scanner.record().count('blocks', 4);
  const total = scanner.count(items, 2);
  scanner.size();
  scanner.size();
  const readBlock = start(total);
  let left = total;
  for (let block = 0; block < blocks; block++) left -= readBlock(left);
  if (left > 0) throw scanner.error(`the header claims ${total} ${items}, but the blocks hold ${total - left}.`);
}

function blockCount(scanner: Scanner, items: string, numbers: number, left: number): number {
  const count = scanner.count(items, numbers);
  if (count > left) throw scanner.error(`this block has ${count} ${items}, but the section's header leaves ${left}.`);
  return count;
}

function readNodes(scanner: Scanner, contents: Contents): void {
  readBlocks(scanner, 'nodes', (total) => {
    contents.reserveNodes(total);
    return (left) => {
      const dimension = scanner.record().integer();
      scanner.integer();
      const parametric = scanner.integer();
      if (dimension < 0 || dimension > 3 || (parametric !== 0 && parametric !== 1))
        throw scanner.error('this is not the header of a block of nodes. A count before it may be wrong.');
      const count = blockCount(scanner, 'nodes', 4, left);
      const first = contents.nodeCount;
      for (let k = 0; k < count; k++) contents.addNode(scanner, scanner.record().size());
      for (let k = 0; k < count; k++) {
        contents.readPoint(scanner.record(), first + k);
        if (parametric) scanner.skipReals(dimension);
      }
      return count;
    };
  });
}

function readElements(scanner: Scanner, contents: Contents, entities: Entities): void {
  readBlocks(scanner, 'elements', () => (left) => {
    const [dimension, entity] = [scanner.record().integer(), scanner.integer()];
    const list = contents.listOf(scanner, scanner.integer());
    const count = blockCount(scanner, 'elements', 1 + list.type.size, left);
    if (dimension !== list.type.dimension)
      throw scanner.error(`this block is ${dimension}D, but its elements are ${list.type.dimension}D.`);
    const label = entities.get(`${dimension} ${entity}`) ?? 0;
    list.reserve(count);
    for (let k = 0; k < count; k++) contents.readElement(scanner, list, scanner.record().size(), label);
    return count;
  });
}

export function version4(scanner: Scanner, contents: Contents): Map<string, () => void> {
  const entities: Entities = new Map();
  return new Map([
    ['Entities', () => readEntities(scanner, contents, entities, false)],
    ['PartitionedEntities', () => readEntities(scanner, contents, entities, true)],
    ['Nodes', () => readNodes(scanner, contents)],
    ['Elements', () => readElements(scanner, contents, entities)],
  ]);
}
