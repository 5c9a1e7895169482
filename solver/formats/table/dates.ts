const clock = String.raw`(?:(?:T|\s+)(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d(?:[.,]\d+)?))?\s?(?<zone>Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$`;
const months = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const monthName = `(?<month>${months.join('|')})[a-z]{0,6}`;
const forms = [
  new RegExp(String.raw`^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)${clock}`),
  // With dots, the day comes first in every country.
  new RegExp(String.raw`^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})${clock}`),
  new RegExp(String.raw`^(?<day>\d\d?)[- ]${monthName}[- ](?<year>\d{4})${clock}`, 'i'),
  new RegExp(String.raw`^${monthName} (?<day>\d\d?),? (?<year>\d{4})${clock}`, 'i'),
];

export const millisecondsPerDay = 86_400_000;

export interface Moment {
  readonly milliseconds: number;
  readonly zoned: boolean;
}

/** Whether it begins like a date in any order, readable or not. */
export function looksLikeDate(word: string): boolean {
  return (
    /^\d{1,4}([-/.])(?:\d\d?|[A-Za-z]{3})\1\d{1,4}(?:$|[T\s]+\d\d?:)/.test(word) ||
    forms.some((form) => form.test(word))
  );
}

/** Undefined for an ambiguous form, or a day that does not exist. A time without a zone is taken as it stands. */
export function parseDate(word: string): Moment | undefined {
  const parts = forms.find((form) => form.test(word))?.exec(word)?.groups;
  if (!parts) return undefined;
  const month = months.indexOf(parts.month.toLowerCase()) + 1 || Number(parts.month);
  const [year, day, hour, minute, second] = ['year', 'day', 'hour', 'minute', 'second'].map((name) =>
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
