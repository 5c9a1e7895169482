import type { Locator } from 'playwright-core';

/** What the extension shows beside the lines of an editor, from the top. */
export function marksIn(editor: Locator): Promise<string[]> {
  return editor.locator('.view-line span[class*="ced-"]').evaluateAll((spans) =>
    spans
      .sort((one, other) => one.getBoundingClientRect().top - other.getBoundingClientRect().top)
      .map((span) => getComputedStyle(span, '::after').content)
      .flatMap((content) => (content.startsWith('"') ? content.slice(1, -1) : [])),
  );
}
