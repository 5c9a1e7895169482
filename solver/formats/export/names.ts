/** The user's names, made fit for markup, tables and file systems. */

/** Without the characters that XML cannot hold at all, and those that would break a line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
}

/** For the text or an attribute of XML or HTML. */
export function escaped(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The part of a file's name before its extension, valid on Windows, macOS and Linux. */
export function fileStem(name: string): string {
  const safe = name
    .normalize('NFC')
    .replace(' − ', '-minus-')
    .replace(/^-|[^\p{L}\p{M}\p{N}_-]/gu, '_');
  const stem = [...safe].slice(0, 48).join('');
  return /^(|con|prn|aux|nul|(com|lpt)\p{N})$/iu.test(stem) ? `${stem}_` : stem;
}

export interface Label {
  readonly name: string;
  /** What tells an entry or a part of it, such as `_imag`. */
  readonly suffix?: string;
}

/** A different text for each label. A name that the user gave goes before one that was made with a suffix. */
export function distinct(labels: readonly Label[]): string[] {
  const texts = labels.map(({ name, suffix = '' }) => printable(name + suffix) || '_');
  const [wanted, given] = [new Set(texts), new Set<string>()];
  const order = [...labels.keys()].sort((a, b) => Number(!!labels[a].suffix) - Number(!!labels[b].suffix));
  for (const k of order) {
    const text = texts[k];
    for (let n = 2; given.has(texts[k]) || (n > 2 && wanted.has(texts[k])); n++) texts[k] = `${text} (${n})`;
    given.add(texts[k]);
  }
  return texts;
}
