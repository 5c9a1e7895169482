import { fill, html } from './dom.js';
import type { Host } from './host.js';

/** A host with no solver and no editor behind it. The spec stands below the numbers, and links lead there. */
export function withSpecListed(host: Omit<Host, 'live' | 'send'>): Host {
  const spec = html('pre');
  let text = '';
  return {
    ...host,
    live: false,
    send(message) {
      if (message.kind !== 'reveal') return;
      const { start, end } = message.span;
      const mark = html('mark', {}, [text.slice(start, end)]);
      fill(spec, [text.slice(0, start), mark, text.slice(end)]);
      mark.scrollIntoView({ block: 'center' });
    },
    listen: (receive) =>
      host.listen((message) => {
        receive(message);
        if (message.kind !== 'report' || !message.report) return;
        fill(spec, [(text = message.report.text)]);
        document
          .querySelector('.numbers')
          ?.append(html('section', { class: 'wide spec' }, [html('h2', {}, ['Spec']), spec]));
      }),
  };
}
