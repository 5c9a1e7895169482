import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { catalog } from '../../solver/run/catalog.js';
import { referencePage } from './reference.js';

writeFileSync(join(import.meta.dirname, '..', 'docs', 'reference.md'), referencePage(catalog));
