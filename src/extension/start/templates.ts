/** The specs that a new problem starts from, as snippets. */
import { figure } from '../../../solver/problem/words.js';
import type { Survey } from '../../runtime/survey.js';

interface Choice {
  /** What `multiscale.newProblem` takes. */
  readonly id: string;
  readonly group: string;
  readonly label: string;
  readonly hint: string;
}

/** One of the file templates in syntaxes/snippets.json. */
export interface PlainTemplate extends Choice {
  readonly snippet: string;
}

/** A template that is fitted to a file. */
export interface FileTemplate extends Choice {
  readonly endings: readonly string[];
  /** Within the examples. */
  readonly sample: string;
  readonly surveyed: boolean;
  body(path: string, survey?: Survey): string;
}

export type Template = PlainTemplate | FileTemplate;

/** A path as a string of the spec, which in a snippet stays text. */
function quoted(path: string): string {
  return `"${path.replace(/[\\$}]/g, '\\$&')}"`;
}

function isPicture(path: string): boolean {
  return /\.(png|tiff?)$/i.test(path);
}

/** Positive whatever the file holds. The values of a picture are gray levels, not conductivities. */
function lawFor({ least, most, labels }: Survey, path: string): string[] {
  if (least > 0 && !isPicture(path)) return ['coefficient a = ${1:medium}'];
  if (labels && labels.length <= 6) {
    const pairs = labels.map((label, k) => `[${label}, \${${k + 1}:${1 + 9 * k}}]`);
    return ['// Each value in the file, and its conductivity.', `coefficient a = phases(medium, ${pairs.join(', ')})`];
  }
  const shifted = least === 0 ? 'medium' : `(medium ${least < 0 ? '+' : '-'} ${Math.abs(least)})`;
  return [
    '// The least value in the file conducts 1, and the greatest 10.',
    `coefficient a = \${1:1 + 9*${shifted}/${figure(most - least)}}`,
  ];
}

/** Without a survey the file needs options, and the finding on its path says which. */
function rasterBody(
  path: string,
  survey: Survey = { shape: [64, 64], least: isPicture(path) ? 0 : 1, most: 255 },
): string {
  const thick = survey.shape.filter((count) => count > 1);
  const shape = thick.length > 0 ? thick : [1];
  const parts = Math.ceil((shape.length === 3 ? 16 : 64) / Math.max(...shape));
  const sides = shape.map((count) => (count === shape[0] ? '0..1' : `0..${count}/${shape[0]}`));
  return `// Conduction through the medium in a file, from a hot left side to a cold right one.
domain box(\${7:${sides.join(', ')}})

// The cells of the mesh fit those of the file.
mesh grid(${shape.map((count) => parts * count).join(', ')})

let medium = data(${quoted(path)})
${lawFor(survey, path).join('\n')}

unknown u
equation -div(a*grad(u)) = \${8:0}
boundary left: u = 1
boundary right: u = 0

output flow = integral(flux, left)
$0`;
}

function gmshBody(path: string): string {
  return `// Steady diffusion in a part that Gmsh has meshed.
// Its physical groups are sides and regions here, and completion offers their names.
domain gmsh(${quoted(path)})

coefficient a = \${1:1}

unknown u
equation -div(a*grad(u)) = \${2:1}
boundary \${3:all}: u = \${4:0}

output peak = maximum(u)
$0`;
}

const [equation, medium, file] = ['An equation', 'A medium too fine to mesh', 'A file'];
const plain = (id: string, group: string, label: string, hint: string, snippet: string): PlainTemplate => ({
  id,
  group,
  label,
  hint,
  snippet,
});

export const templates: readonly Template[] = [
  plain('diffusion', equation, 'Steady diffusion', '−∇·(a∇u) = f', 'Diffusion problem'),
  plain('heat', equation, 'Heat', '∂u/∂t − ∇·(a∇u) = f', 'Heat problem'),
  plain('wave', equation, 'Wave', '∂²u/∂t² − ∇·(a∇u) = 0', 'Wave problem'),
  plain('helmholtz', equation, 'Helmholtz', '−Δu − k²n²u = 0', 'Helmholtz problem'),
  plain('elasticity', equation, 'Elasticity', '−∇·σ(u) = f', 'Elasticity problem'),
  plain('maxwell', equation, 'Time-harmonic Maxwell', '∇×∇×E − ω²εE = j', 'Maxwell problem'),
  plain('maxwell-time', equation, 'Maxwell in time', 'ε ∂E/∂t + σE = ∇×H', 'Maxwell problem in time'),
  plain('cut', equation, 'Wave in any shape', 'given by a condition, with no mesh to fit', 'Cut problem'),
  plain('nonlinear', equation, 'Nonlinear diffusion', '−∇·(a(u)∇u) = f', 'Nonlinear problem'),
  plain('soil', equation, 'Water in a soil', 'Richards’ equation', 'Soil problem'),
  plain('hmm', medium, 'Periodic composite', 'a whole part, by hmm', 'HMM problem'),
  plain('homogenize', medium, 'Cell to homogenize', 'its effective tensor', 'Cell problem'),
  plain('lod', medium, 'Rough medium', 'with no period, by lod', 'LOD problem'),
  {
    id: 'data',
    group: file,
    label: 'Image or data file',
    hint: 'PNG, TIFF, NumPy, CSV and more',
    endings: ['png', 'tif', 'tiff', 'npy', 'csv', 'tsv', 'txt', 'dat', 'raw', 'inc', 'grdecl', 'gslib'],
    sample: 'data/fiber.png',
    surveyed: true,
    body: rasterBody,
  },
  {
    id: 'gmsh',
    group: file,
    label: 'Gmsh part',
    hint: 'a .msh file',
    endings: ['msh'],
    sample: 'data/lagged-pipe.msh',
    surveyed: false,
    body: gmshBody,
  },
];
