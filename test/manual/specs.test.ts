/**
 * Every spec in the manual runs, and every link resolves. Comments right before a block may say more:
 * `<!-- with: … -->` has the statements that make a fragment whole, and `<!-- draws: cfl -->` the codes of the errors and
 * warnings that the block is there to show.
 */
import { cpSync, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { beside, resultOf } from '../support.js';
import { linksOf, pages, proseOf, read, root } from './pages.js';

/** The walkthrough names the language as VS Code does. */
const opening = / *```(?:msc|multiscale)\n/.source;

function blocksOf(page) {
  const text = read(page);
  return [...text.matchAll(new RegExp(`^((?: *<!--.*-->\\n+)*)${opening}([^]*?)\`\`\``, 'gm'))].map((match) => {
    const [, comments, body] = match;
    const said = (label) => new RegExp(`<!-- ${label}: (.*) -->`).exec(comments)?.[1];
    return {
      place: `${page}:${text.slice(0, match.index + comments.length).split('\n').length}`,
      spec: body + (said('with') ?? ''),
      draws: said('draws')?.split(', ') ?? [],
    };
  });
}

/** A unit square in two halves, of which the left is the group "fibers". */
const cellMesh = `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n2\n2 1 "fibers"\n2 2 "matrix"\n$EndPhysicalNames
$Nodes\n6\n1 0 0 0\n2 0.5 0 0\n3 1 0 0\n4 0 1 0\n5 0.5 1 0\n6 1 1 0\n$EndNodes
$Elements\n2\n1 3 2 1 1 1 2 5 4\n2 3 2 2 2 2 3 6 5\n$EndElements\n`;

function dataFiles() {
  const { folder, files } = beside({ 'cell.msh': cellMesh });
  cpSync(join(root, 'examples', 'data'), join(folder, 'data'), { recursive: true });
  return files;
}

const blocks = pages.flatMap(blocksOf);

test('no spec is passed over', () => {
  const fences = pages.flatMap((page) => read(page).match(/(```|~~~) *(msc|multiscale)\b/gi) ?? []);
  expect(fences.length).toBeGreaterThan(0);
  expect(blocks).toHaveLength(fences.length);
});

test.each(blocks.map((block) => [block.place, block]))('the spec at %s holds', async (_, { spec, draws }) => {
  const { status, findings, verdicts } = await resultOf(spec, { files: dataFiles() });
  const marked = findings.filter(({ severity }) => severity === 'error' || severity === 'warning');
  expect(
    marked.map(({ code }) => code),
    marked.map(({ message }) => message).join('\n'),
  ).toEqual(draws);
  expect(status).toBe(marked.some(({ severity }) => severity === 'error') ? 'refused' : 'solved');
  expect(verdicts.map(({ passed }) => passed)).toEqual((spec.match(/(^| {2})expect /gm) ?? []).map(() => true));
});

/** As GitHub and VS Code make them: a heading that recurs gets a number. */
function anchorsOf(page) {
  const slugs = [...proseOf(read(page)).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/\]\([^)]*\)|[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, k) => {
    const earlier = slugs.slice(0, k).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

test.each(pages)('the links of %s resolve', (page) => {
  const resolves = (link) => {
    const [path, anchor] = link.split('#').map(decodeURIComponent);
    const target = path ? join(dirname(page), path) : page;
    return existsSync(join(root, target)) && (anchor === undefined || anchorsOf(target).includes(anchor));
  };
  expect(linksOf(read(page)).filter((link) => !/^[a-z]+:/.test(link) && !resolves(link))).toEqual([]);
});
