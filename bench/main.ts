import { availableParallelism, cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { benchCells } from './cells.js';
import { benchCompletion } from './completion.js';
import { benchEstimate } from './estimate.js';
import { benchFirstPicture } from './first-picture.js';
import { benchGmsh } from './gmsh.js';
import { benchKeystroke } from './keystroke.js';
import { benchLongWave } from './long-wave.js';
import { root } from './measure.js';
import { benchLinearized, benchRain, benchRichards } from './nonlinear.js';
import { pairs } from './pairs.js';
import { benchPanel } from './panel.js';
import { benchPeers } from './peers.js';
import { benchRerun, benchShards, benchSources } from './reuse.js';
import { benchScaling, benchSmall } from './sizes.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '3' },
    twins: { type: 'string', default: join(root, 'bench', 'twins') },
  },
});
const rounds = Number(values.rounds);
const wanted = (name: string): boolean => positionals.length === 0 || positionals.includes(name);

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}; median of ${rounds}.\n`);
const chosen = pairs.filter(({ name }) => wanted(name));
if (chosen.length > 0 && !benchPeers(values.twins, chosen, rounds)) {
  console.error('A spec and its twin disagree.');
  process.exitCode = 1;
}

if (wanted('scaling')) benchScaling(join(values.twins, 'diffusion.msc'), rounds);
if (wanted('small')) benchSmall(rounds);
if (wanted('cells')) benchCells(join(values.twins, 'hmm.msc'), rounds);
if (wanted('rerun')) benchRerun(values.twins, rounds);
if (wanted('sources')) benchSources(values.twins, rounds);
if (wanted('long-wave')) benchLongWave();
if (wanted('linearized')) benchLinearized(rounds);
if (wanted('richards')) benchRichards();
if (wanted('rain') && process.env.MSC_PUBLIC_DATA) benchRain(resolve(process.env.MSC_PUBLIC_DATA), rounds);
if (wanted('gmsh')) benchGmsh(rounds);
void (async () => {
  if (wanted('shards')) await benchShards(values.twins);
  if (wanted('keystroke')) await benchKeystroke(rounds);
  if (wanted('completion')) await benchCompletion(rounds);
  if (wanted('estimate')) await benchEstimate();
  if (wanted('first-picture')) await benchFirstPicture(rounds);
  if (wanted('panel')) await benchPanel(rounds);
})();
