import { setUp } from './project.js';
import { vsix, writeVsix } from './vsix.js';

setUp();
writeVsix();
console.log(`Wrote ${vsix}`);
