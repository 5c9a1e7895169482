import { readFileSync } from 'node:fs';
import { decodeText } from '../../solver/formats/text.js';

export function readText(path: string): string {
  return decodeText(readFileSync(path));
}
