import { DataError } from './data-error.js';

/** A piece of the file, short and printable enough for a message. */
export function quote(text: string): string {
  return `"${(text.length > 40 ? `${text.slice(0, 40)}…` : text).replace(/\p{Cc}/gu, '�')}"`;
}

/** Such as `1 "time", 2 "rain"`. */
export function listNames(names: readonly string[]): string {
  if (names.length > 1 && names.every((name) => !name)) return `1 to ${names.length}`;
  const shown = names.slice(0, 20).map((name, k) => (name ? `${k + 1} ${quote(name)}` : `${k + 1}`));
  return shown.join(', ') + (names.length > shown.length ? ', …' : '');
}

const exact = (name: string): string => name.normalize('NFKC').replace(/\s+/g, ' ').trim();
const caseless = (name: string): string => exact(name).toLowerCase();
const unitless = (name: string): string => caseless(name).replace(/ ?[([].*$/, '');

/** The index, from 0, of what an option picks by name or by its number from 1. Case and a unit in brackets may differ. */
export function choose(names: readonly string[], pick: string | number, option: string, noun: string): number {
  if (typeof pick === 'number') {
    if (Number.isInteger(pick) && pick >= 1 && pick <= names.length) return pick - 1;
  } else {
    for (const form of [exact, caseless, unitless]) {
      const wanted = form === unitless ? caseless(pick) : form(pick);
      const found = names.flatMap((name, k) => (name && form(name) === wanted ? [k] : []));
      if (found.length === 1) return found[0];
      if (found.length > 1)
        throw new DataError(
          `${option} = ${quote(pick)} fits more than one ${noun}. Give the number of one: ${listNames(names)}.`,
        );
    }
  }
  const shown = typeof pick === 'number' ? pick : quote(pick);
  throw new DataError(`${option} = ${shown} is no ${noun} of the file, which has ${listNames(names)}.`);
}

/** What `key` picks; it may be left out where there is no choice. */
export function chooseKey(names: readonly string[], key: string | number | undefined, noun: string): number {
  if (key !== undefined) return choose(names, key, 'key', noun);
  if (names.length === 1) return 0;
  throw new DataError(`The file has ${names.length} ${noun}s: ${listNames(names)}. Choose one with \`key\`.`);
}

/** Refuses every option that was given and is not among those that the format uses. */
export function allowOptions<Options extends object>(
  options: Options,
  allowed: readonly (keyof Options)[],
  format: string,
): void {
  for (const [option, value] of Object.entries(options))
    if (value !== undefined && !allowed.includes(option as keyof Options)) {
      const label = option.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
      throw new DataError(`The option \`${label}\` does not apply to ${format}. Leave it out.`);
    }
}
