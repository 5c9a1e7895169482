/** The results panel as one page that needs no other file. */
import { createHash } from 'node:crypto';
import { base64, bytesOf, type Content } from '../../../solver/formats/export/bytes.js';
import { escaped } from '../../../solver/formats/export/names.js';
import { forDrawing } from '../../../solver/run/kept.js';
import type { Frame, Result, Run } from '../../../solver/run/result.js';
import { pack, type Report, storedArray, storedMessages, type ToPanel } from '../../wire/messages.js';

/** Beyond so many values in its frames, a page is slow to open. */
const mostValues = 4e6;
/** For the runs of a sweep before its last. */
const sweepBytes = 8e6;

/** With every so many frames, the first and the last among them. */
function thinned(run: Run): Run {
  const values = run.fields.reduce((sum, { frames }) => sum + (frames.length - 1) * frames[0].length, 0);
  const stride = Math.max(1, Math.ceil(values / mostValues));
  const some = <T extends Frame | number>(all: readonly T[]): T[] =>
    all.filter((_, k) => k % stride === 0 || k === all.length - 1);
  const fields = run.fields.map((field) => ({
    ...field,
    frames: some(field.frames),
    imaginary: field.imaginary && some(field.imaginary),
  }));
  return { ...run, times: some(run.times), fields };
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** The user's text is in the title, escaped, and in JSON that has no `<`. The policy lets only our script run. */
export function reportPage(
  title: string,
  { text, result, set }: Report,
  panel: { script: string; style: string },
): Content {
  const shown: Result = { ...result, runs: forDrawing(result, sweepBytes).runs.map(thinned) };
  const messages: ToPanel[] = [
    { kind: 'report', report: { text, result: shown, set } },
    { kind: 'status', status: { title, state: 'finished' } },
  ];
  const arrays: ArrayBufferView[] = [];
  const json = JSON.stringify(messages.map(pack), (_, value: unknown) =>
    ArrayBuffer.isView(value) ? { [storedArray]: `array-${arrays.push(value)}`, type: value.constructor.name } : value,
  );
  // A browser hashes the text after it has made all line ends alike.
  const [script, style] = [panel.script.replace(/^\/\/# sourceMappingURL=.*$/m, ''), panel.style].map((source) =>
    source.replace(/\r\n?/g, '\n'),
  );
  const policy = `default-src 'none'; style-src ${hashOf(style)}; script-src ${hashOf(script)}; base-uri 'none'; form-action 'none'`;
  return [
    `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Results: ${escaped(title)}</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript. Its numbers are also in result.json.</noscript>
<script type="application/json" id="${storedMessages}">${json.replaceAll('<', '\\u003c')}</script>\n`,
    ...arrays.flatMap((array, k) => [
      `<script type="text/plain" id="array-${k + 1}">`,
      base64(bytesOf(array)),
      '</script>\n',
    ]),
    `<script>${script}</script>\n</body>\n</html>\n`,
  ];
}
