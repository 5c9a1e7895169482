import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ClusterError } from '../runtime/slurm/commands.js';
import { Interrupted } from '../runtime/slurm/place.js';
import { checkCommand, runCommand, testCommand } from './commands.js';
import type { Flags } from './flags.js';
import { formatCommand } from './format.js';
import { plainJson } from './json.js';
import { plain } from './print.js';
import { UsageError } from './source.js';
import { cacheCommand, cancelCommand } from './upkeep.js';

const load = createRequire(join(import.meta.dirname, 'cli.cjs'));

function count(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, at least 1.');
}

function withSpecFlags(command: Command): Command {
  return command
    .option('--json', 'print one JSON object on standard output')
    .option(
      '--set <name=value>',
      'give a param or a scale another value; repeatable',
      (one: string, all: string[] = []) => [...all, one],
    )
    .option('--threads <count>', 'the most threads to use (default: all cores)', count)
    .option('--no-cache', 'use nothing stored by an earlier run, and store nothing');
}

function withRunFlags(command: Command): Command {
  return withSpecFlags(command).option('--force', 'run in spite of a stability error');
}

function program(): Command {
  const { version } = load('../package.json') as { version: string };
  const msc = new Command('msc').description('Checks and solves Multiscale specs.').version(version).exitOverride();
  const exitWith =
    <Paths>(command: (paths: Paths, flags: Flags) => Promise<number>) =>
    async (paths: Paths, flags: Flags): Promise<void> => {
      process.exitCode = await command(paths, flags);
    };
  withSpecFlags(msc.command('check'))
    .description('report findings without solving')
    .argument('<files...>')
    .action(exitWith(checkCommand));
  withRunFlags(msc.command('run'))
    .description('solve a spec and print its outputs')
    .argument('<file>')
    .option('--out <folder>', 'write fields, tables and report.html there')
    .option('--save <file>', 'save the result as a .mscr file, which the editor opens')
    .addOption(new Option('--on <place>', 'where to compute').choices(['local', 'slurm']).default('local'))
    .optionsGroup('With --on slurm:')
    .option('--partition <name>', 'passed to sbatch')
    .option('--account <name>', 'passed to sbatch')
    .option('--time <limit>', 'the time limit of each task, passed to sbatch')
    .option('--mem <size>', 'the memory of each task, passed to sbatch')
    .option('--shared <folder>', 'a folder that all nodes see (default: one in the cache folder)')
    .option('--tasks <count>', 'the most tasks that a stage is cut into', count)
    .option('--detach', 'leave once the jobs are submitted; the same call without it rejoins them')
    .action(exitWith(runCommand));
  withRunFlags(msc.command('test'))
    .description("solve each spec in the files and folders and judge its 'expect' lines")
    .argument('<paths...>')
    .action(exitWith(testCommand));
  msc
    .command('format')
    .description('rewrite specs in the house style')
    .argument('<files...>')
    .option('--check', 'write nothing, and fail if a file would change')
    .option('--json', 'print one JSON object on standard output')
    .action(exitWith(formatCommand));
  msc
    .command('cache')
    .description('show what is stored between runs')
    .option('--clear', 'remove all of it')
    .option('--json', 'print one JSON object on standard output')
    .action(async (flags: Flags) => void (process.exitCode = await cacheCommand(flags)));
  msc
    .command('cancel')
    .description("end a spec's jobs on Slurm")
    .argument('<file>')
    .option('--shared <folder>', 'as it was given to run')
    .option('--json', 'print one JSON object on standard output')
    .action(exitWith(cancelCommand));
  msc
    .command('lsp')
    .description('start the language server for another editor')
    .requiredOption('--stdio', 'talk over standard input and output')
    .option('--clientProcessId <id>', 'end when this process does')
    .action(() => void load('./server.cjs'));
  return msc;
}

function fail(error: unknown): void {
  if (error instanceof CommanderError && error.exitCode === 0) return;
  const isUsage = error instanceof CommanderError || error instanceof UsageError;
  const message = error instanceof Error ? error.message.replace(/^error: /, '') : String(error);
  const isDetached = error instanceof Interrupted && error.reason === 'detached';
  process.exitCode = isDetached ? 0 : isUsage ? 2 : 3;
  if ([UsageError, ClusterError, Interrupted].some((type) => error instanceof type))
    console.error(`msc: ${plain(message)}`);
  else if (!isUsage) console.error('msc: the computation failed.', error);
  if (process.argv.includes('--json')) console.log(plainJson(isDetached ? { detached: true } : { error: message }));
}

// A reader that has seen enough, like `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
// Once all is written, this spares taking the heap apart.
process.once('beforeExit', () => process.exit());
program().parseAsync().catch(fail);
