import { adaptEntries } from '../methods/hmm/adaptive/options.js';
import { tensorEntries } from '../methods/hmm/tensor-options.js';
import { methods } from '../methods/index.js';
import { Catalog } from '../problem/entry.js';
import { library } from '../problem/library/index.js';
import { schemes } from '../time/index.js';

/** Every name that a spec can use without declaring it. */
export const catalog: Catalog = new Catalog([...library, ...methods, ...tensorEntries, ...adaptEntries, ...schemes]);
