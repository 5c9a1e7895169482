/** Walks the sections of a Gmsh file. The formats are those of the chapter "Gmsh file formats" of its manual. */
import { DataError } from '../data-error.js';
import { decodeText } from '../text.js';
import { Contents, type PhysicalName } from './contents.js';
import { Scanner } from './scanner.js';
import { version2 } from './version2.js';
import { version4 } from './version4.js';

const resave = 'Save it in the format 4.1 or 2.2, as with: gmsh old.msh -save -format msh41 -o new.msh';

function scannerOf(bytes: Uint8Array): Scanner {
  const isWide = bytes[0] >= 0xfe || bytes[0] === 0 || bytes[1] === 0;
  // A byte-order mark of UTF-8 goes with the decoding of the first line.
  return new Scanner(isWide ? new TextEncoder().encode(decodeText(bytes)) : bytes);
}

/** Gives the major version. */
function readFormat(scanner: Scanner): number {
  const [version, fileType, dataSize, spare] = (scanner.line() ?? '').split(/\s+/).map(Number);
  if (!(version > 0 && (fileType === 0 || fileType === 1) && dataSize > 0) || spare !== undefined)
    throw scanner.error("a version, a file type and a data size are needed, as in '4.1 0 8'.");
  if (![2, 2.1, 2.2, 4.1].includes(version)) throw scanner.error(`the format ${version} cannot be read. ${resave}`);
  if (fileType === 1) {
    if (dataSize !== 8 && (dataSize !== 4 || version < 4)) throw scanner.error(`the data size ${dataSize} is unknown.`);
    const sizeBytes = version < 4 ? 4 : dataSize;
    scanner.layout = { littleEndian: true, sizeBytes };
    scanner.binary = true;
    const one = scanner.integer();
    if (one !== 1 && one !== 1 << 24) throw scanner.error('the file says that it is binary, but has no binary 1 here.');
    scanner.layout = { littleEndian: one === 1, sizeBytes };
  }
  return Math.floor(version);
}

function readNames(scanner: Scanner, names: PhysicalName[]): void {
  scanner.binary = false;
  for (let left = scanner.record().count('names', 3); left > 0; left--) {
    const [dimension, tag] = [scanner.record().integer(), Math.abs(scanner.integer())];
    const [, quoted, bare] = /^"(.*)"$|^([^"$\s]+)$/.exec(scanner.line() ?? '') ?? [];
    const name = (quoted ?? bare)?.trim().normalize();
    if (name === undefined || dimension < 0 || dimension > 3)
      throw scanner.error('a dimension, a number and a name in quotes are needed, as in: 1 7 "inlet"');
    if (name) names.push({ dimension, tag, name });
  }
}

/** Stops after the section `last`, if that is given. */
function walk(bytes: Uint8Array, contents: Contents, last?: string): void {
  const scanner = scannerOf(bytes);
  let readers: Map<string, () => void> | undefined;
  for (let line = scanner.line(); line !== undefined; line = scanner.line()) {
    // Gmsh too passes over text between sections.
    if (!/^\$\w+$/.test(line)) continue;
    const section = line.slice(1);
    if (section === 'NOD') throw scanner.error(`the format 1 cannot be read. ${resave}`);
    if (section.startsWith('End')) throw scanner.error(`${line} ends a section that never began.`);
    if (!readers && /^(Nodes|Elements|Entities)$/.test(section)) throw scanner.error('$MeshFormat must come first.');
    scanner.section = section;
    scanner.binary = scanner.layout !== undefined;
    const read = section === 'PhysicalNames' ? () => readNames(scanner, contents.names) : readers?.get(section);
    if (section === 'MeshFormat') {
      if (contents.lists.size > 0) scanner.skipSection();
      else {
        readers = (readFormat(scanner) === 2 ? version2 : version4)(scanner, contents);
        scanner.close();
      }
    } else if (read) {
      read();
      scanner.close();
    } else scanner.skipSection();
    if (section === last) return;
    scanner.section = '';
  }
  if (readers) return;
  throw new DataError(
    bytes.length === 0
      ? 'The file is empty.'
      : 'This is not a Gmsh mesh: it has no $MeshFormat line. From a .geo file, make one with: gmsh -3 part.geo',
  );
}

export function readContents(bytes: Uint8Array): Contents {
  const contents = new Contents();
  walk(bytes, contents);
  return contents;
}

/** The names of the physical groups, as far as the first bytes of a file tell them. */
export function namesInHead(head: Uint8Array): PhysicalName[] {
  const contents = new Contents();
  try {
    walk(head, contents, 'PhysicalNames');
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
  }
  return contents.names;
}
