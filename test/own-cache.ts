/** No test touches the user's cache, or meets what another file stored. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

const folder = (process.env.MSC_CACHE_DIR = mkdtempSync(join(tmpdir(), 'msc-cache-')));
afterAll(() => rmSync(folder, { recursive: true, force: true }));
