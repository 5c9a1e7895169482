/** The host of a report page, which carries its result and its spec within it. */
import { fill, html } from './dom.js';
import type { Host } from './host.js';
import { storedArray, unpack } from './messages.js';

const arrayTypes = { Float64Array, Float32Array, Int32Array };

function revived(_: string, value: unknown): unknown {
  const { [storedArray]: id, type } = (value ?? {}) as Record<string, unknown>;
  if (typeof id !== 'string') return value;
  const text = atob(document.getElementById(id)?.textContent ?? '');
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new arrayTypes[type as keyof typeof arrayTypes](bytes.buffer);
}

export function reportHost(json: string): Host {
  const messages = (JSON.parse(json, revived) as unknown[]).map((packed) => unpack(packed));
  const text = messages.find((message) => message.kind === 'report')?.report?.text ?? '';
  const spec = html('pre', {}, [text]);
  return {
    live: false,
    send(message) {
      if (message.kind !== 'reveal') return;
      const { start, end } = message.span;
      const mark = html('mark', {}, [text.slice(start, end)]);
      fill(spec, [text.slice(0, start), mark, text.slice(end)]);
      mark.scrollIntoView({ block: 'center' });
    },
    listen(receive) {
      messages.forEach(receive);
      document
        .querySelector('.numbers')
        ?.append(html('section', { class: 'wide spec' }, [html('h2', {}, ['Spec']), spec]));
    },
  };
}
