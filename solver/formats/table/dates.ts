const clock = String.raw`(?:(?:T|\s+)(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d(?:[.,]\d+)?))?\s?(?<zone>Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$`;
const forms = [
  new RegExp(String.raw`^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)${clock}`),
  // With dots, the day comes first in every country.
  new RegExp(String.raw`^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})${clock}`),
];

export const millisecondsPerDay = 86_400_000;

export interface Moment {
  readonly milliseconds: number;
  readonly zoned: boolean;
}

/** Whether it begins like a date in any order, readable or not. */
export function looksLikeDate(word: string): boolean {
  return /^\d{1,4}([-/.])(?:\d\d?|[A-Za-z]{3})\1\d{1,4}(?:$|[T\s]+\d\d?:)/.test(word);
}

/** Undefined for an ambiguous form, or a day that does not exist. A time without a zone is taken as it stands. */
export function parseDate(word: string): Moment | undefined {
  const parts = (forms[0].exec(word) ?? forms[1].exec(word))?.groups;
  if (!parts) return undefined;
  const [year, month, day, hour, minute, second] = ['year', 'month', 'day', 'hour', 'minute', 'second'].map((name) =>
    Number((parts[name] ?? '0').replace(',', '.')),
  );
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const seconds = 3600 * hour + 60 * minute + second;
  if (date.getUTCMonth() !== month - 1 || minute > 59 || second >= 61 || seconds > 86_400) return undefined;
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(parts.zone ?? '') ?? [];
  const offset = (sign === '-' ? -60 : 60) * (60 * Number(hours) + Number(minutes));
  return { milliseconds: date.getTime() + 1000 * (seconds - offset), zoned: parts.zone !== undefined };
}
