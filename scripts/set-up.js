// What F5 runs first, so that it works on a fresh clone.
import { setUp } from './project.js';

setUp();
