/** Small Gmsh files in every format, written from the chapter on file formats of its manual. */

/** The dimension of each element type, and its nodes in a unit cell, doubled, in Gmsh's order. */
const types = {
  15: [0, '000'],
  1: [1, '000 200'],
  8: [1, '000 200 100'],
  2: [2, '000 200 020'],
  9: [2, '000 200 020 100 110 010'],
  3: [2, '000 200 220 020'],
  16: [2, '000 200 220 020 100 210 120 010'],
  10: [2, '000 200 220 020 100 210 120 010 110'],
  4: [3, '000 200 020 002'],
  11: [3, '000 200 020 002 100 110 010 001 011 101'],
  5: [3, '000 200 220 020 002 202 222 022'],
  17: [3, '000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122'],
  12: [
    3,
    '000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 110 101 011 211 121 112 111',
  ],
  6: [3],
  7: [3],
  21: [2],
};

const facetTypes = { 1: 15, 8: 15, 2: 1, 3: 1, 9: 8, 16: 8, 10: 8, 4: 2, 11: 2, 5: 3, 17: 3, 12: 3 };
const simplices = [1, 8, 2, 9, 4, 11];

const orders = (axes) =>
  axes.length === 0 ? [[]] : axes.flatMap((a) => orders(axes.filter((b) => b !== a)).map((rest) => [a, ...rest]));

/**
 * The unit box in n parts a side, moved by `map`. Box k has the type `cellTypes[k % length]`, and half of the simplices
 * are inverted. The sides `west` and `east` and the regions `soft` and `hard` are the ends and halves in x.
 */
export function boxMesh(cellTypes, n, map = (point) => point) {
  const d = types[cellTypes[0]][0];
  const nodes = new Map();
  const elements = [];
  const add = (type, axes, lowest, groups) => {
    const unit = (axis) => [0, 1, 2].map((a) => Number(a === axis));
    // Kuhn's simplices walk along the axes in each order.
    const frames = simplices.includes(type)
      ? orders(axes).map((order) =>
          order.map((_, k) => [0, 1, 2].map((a) => Number(order.slice(0, k + 1).includes(a)))),
        )
      : [axes.map(unit)];
    for (const frame of frames) {
      const tags = types[type][1].split(' ').map((digits) => {
        const at = lowest.map((x, a) => frame.reduce((sum, edge, k) => sum + digits[k] * edge[a], 2 * x));
        const tag = 5 + 3 * (at[0] + 100 * (at[1] + 100 * at[2]));
        nodes.set(tag, map(at.map((x) => x / (2 * n))));
        return tag;
      });
      elements.push({ type, nodes: tags, groups });
    }
  };
  const axes = [0, 1, 2].slice(0, d);
  for (let k = 0; k < n ** d; k++) {
    const [i, ...rest] = [0, 1, 2].map((axis) => Math.floor(k / n ** axis) % n);
    const type = cellTypes[k % cellTypes.length];
    add(type, axes, [i, ...rest], [2 * i < n ? 1 : 2]);
    if (i === 0) add(facetTypes[type], axes.slice(1), [0, ...rest], [1]);
    if (i === n - 1) add(facetTypes[type], axes.slice(1), [n, ...rest], [2]);
  }
  const names = [
    [d - 1, 1, 'west'],
    [d - 1, 2, 'east'],
    [d, 1, 'soft'],
    [d, 2, 'hard'],
  ];
  return { nodes, elements, names };
}

export const formats = [
  { version: 2.2 },
  { version: 4.1 },
  { version: 2.2, binary: true },
  { version: 4.1, binary: true },
];

export function gmshFile({ nodes, elements, names = [] }, { version = 4.1, binary = false, bigEndian = false } = {}) {
  const parts = [];
  const line = (text) => parts.push(Buffer.from(`${text}\n`));
  /** `kinds` has i, s or d for each number: int, size_t or double. Its last letter goes for the rest. */
  const record = (kinds, ...numbers) => {
    if (!binary) return line(numbers.join(' '));
    numbers.forEach((number, k) => {
      const kind = kinds[k] ?? kinds.at(-1);
      const bytes = Buffer.alloc(kind === 'i' ? 4 : 8);
      if (kind === 'i') bytes.writeInt32LE(number);
      else if (kind === 's') bytes.writeBigUInt64LE(BigInt(number));
      else bytes.writeDoubleLE(number);
      parts.push(bigEndian ? bytes.reverse() : bytes);
    });
  };
  const section = (name, write, hasNumbers = true) => {
    line(`$${name}`);
    write();
    line(`${binary && hasNumbers ? '\n' : ''}$End${name}`);
  };
  section('MeshFormat', () => {
    line(`${version} ${Number(binary)} 8`);
    if (binary) record('i', 1);
  });
  const nameLines = names.map(([dimension, tag, name]) => `${dimension} ${tag} "${name}"`);
  if (names.length > 0) section('PhysicalNames', () => [names.length, ...nameLines].forEach(line), false);
  if (version < 4) {
    const rows = elements.flatMap((e) => (e.groups.length > 0 ? e.groups : [0]).map((group) => ({ ...e, group })));
    section('Nodes', () => {
      line(nodes.size);
      for (const [tag, point] of nodes) record('id', tag, ...point);
    });
    section('Elements', () => {
      line(rows.length);
      rows.forEach(({ type, nodes, group }, k) =>
        record('i', ...(binary ? [type, 1, 2, 2 * k + 1] : [2 * k + 1, type, 2]), group, 1, ...nodes),
      );
    });
    return Buffer.concat(parts);
  }
  const byEntity = new Map();
  elements.forEach((element, k) => {
    const key = `${element.type} ${element.groups}`;
    byEntity.set(key, [...(byEntity.get(key) ?? []), { ...element, tag: 2 * k + 1 }]);
  });
  const dimensionOf = ([{ type }]) => types[type][0];
  const blocks = [...byEntity.values()].sort((a, b) => dimensionOf(a) - dimensionOf(b));
  section('Entities', () => {
    record('s', ...[0, 1, 2, 3].map((d) => blocks.filter((block) => dimensionOf(block) === d).length));
    blocks.forEach((block, k) => {
      const [{ groups }] = block;
      const box = new Array(dimensionOf(block) > 0 ? 6 : 3).fill(0);
      const kinds = `i${'d'.repeat(box.length)}s${'i'.repeat(groups.length)}s`;
      record(kinds, k + 1, ...box, groups.length, ...groups, ...(box.length > 3 ? [0] : []));
    });
  });
  section('Nodes', () => {
    record('s', 1, nodes.size, Math.min(...nodes.keys()), Math.max(...nodes.keys()));
    record('iiis', dimensionOf(blocks.at(-1)), blocks.length, 0, nodes.size);
    for (const tag of nodes.keys()) record('s', tag);
    for (const point of nodes.values()) record('d', ...point);
  });
  section('Elements', () => {
    record('s', blocks.length, elements.length, 1, 2 * elements.length - 1);
    blocks.forEach((block, k) => {
      record('iiis', dimensionOf(block), k + 1, block[0].type, block.length);
      for (const { tag, nodes } of block) record('s', tag, ...nodes);
    });
  });
  return Buffer.concat(parts);
}
