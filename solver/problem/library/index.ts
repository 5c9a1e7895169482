import type { Entry } from '../entry.js';
import { adaptation } from './adaptation.js';
import { balance } from './balance.js';
import { calculus } from './calculus.js';
import { constants, types } from './constants.js';
import { corners } from './corners.js';
import { data } from './data.js';
import { domains } from './domains.js';
import { effective } from './effective.js';
import { elementary } from './elementary.js';
import { equilibrium } from './equilibrium.js';
import { gmsh } from './gmsh.js';
import { implicit } from './implicit.js';
import { localization } from './localization.js';
import { matrices } from './matrices.js';
import { measures } from './measures.js';
import { meshes } from './meshes.js';
import { random } from './random.js';
import { soils } from './soils.js';
import { surface } from './surface.js';
import { views } from './views.js';

/** Every catalog entry but the methods and schemes. */
export const library: readonly Entry[] = [
  ...constants,
  ...elementary,
  ...matrices,
  ...calculus,
  ...data,
  ...random,
  ...measures,
  ...effective,
  adaptation,
  localization,
  ...corners,
  equilibrium,
  balance,
  ...soils,
  ...views,
  ...surface,
  ...types,
  ...domains,
  implicit,
  gmsh,
  ...meshes,
];
