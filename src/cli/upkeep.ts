/** `cache` and `cancel`, which solve nothing. Each gives the exit status. */
import { counted, figure } from '../../solver/problem/words.js';
import { Cache, cacheOptions } from '../runtime/cache/cache.js';
import { Place } from '../runtime/slurm/place.js';
import type { Flags } from './flags.js';
import { plainJson } from './json.js';
import { plain } from './print.js';

export async function cacheCommand({ clear = false, json }: Flags): Promise<number> {
  const options = cacheOptions();
  const cache = new Cache(options);
  const cleared = clear ? cache.clear() : undefined;
  const usage = cache.usage();
  const { entries, bytes } = cleared ?? usage;
  const held = `${counted(entries)} ${entries === 1 ? 'entry' : 'entries'}, ${figure(bytes / 1e6, 4)} MB`;
  const words = clear
    ? `Removed ${held} from ${options.folder}.`
    : `${options.folder}: ${held} of at most ${figure(options.mostBytes / 1e6, 6)} MB.`;
  console.log(json ? plainJson({ cache: { ...options, ...usage, cleared } }) : plain(words));
  return 0;
}

export async function cancelCommand(path: string, { shared, json }: Flags): Promise<number> {
  const canceled = await new Place({ path, shared }).cancel();
  console.log(json ? plainJson({ canceled }) : `Canceled ${counted(canceled)} task${canceled === 1 ? '' : 's'}.`);
  return 0;
}
