import type { Finding } from '../../solver/problem/finding.js';
import type { Result } from '../../solver/run/result.js';
import type { Send } from '../wire/messages.js';
import { button, html, icon } from './dom.js';
import { excerpt } from './excerpt.js';

/** Whether only an unstable step kept the run from starting. */
export function mayForce({ status, findings }: Result): boolean {
  const errors = findings.filter(({ severity }) => severity === 'error');
  return status === 'refused' && errors.length > 0 && errors.every(({ code }) => code === 'cfl');
}

/** Each finding with its line of the spec, errors first. */
export function findingList(findings: readonly Finding[], text: string, send: Send): HTMLElement | undefined {
  if (findings.length === 0) return undefined;
  const rank = ({ severity }: Finding): number => Number(severity !== 'error');
  const items = findings
    .toSorted((first, second) => rank(first) - rank(second))
    .map(({ severity, code, span, message }) => {
      const { line, before, marked, after } = excerpt(text, span);
      const kind = severity === 'hint' ? 'info' : severity;
      const body = html('span', {}, [
        html('span', { class: 'message' }, [message, ' ', html('span', { class: 'code' }, [code])]),
        html('span', { class: 'source' }, [
          html('span', { class: 'line' }, [`Line ${line}`]),
          html('span', {}, [before, html('mark', {}, [marked]), after]),
        ]),
      ]);
      const reveal = (): void => send({ kind: 'reveal', span });
      return html('li', {}, [button({ class: `finding ${kind}` }, [icon(kind, severity), body], reveal)]);
    });
  return html('ul', { class: 'findings', 'aria-label': 'Findings' }, items);
}

/** A message that has no place in the spec. */
export function notice(kind: 'error' | 'info', message: string): HTMLElement {
  return html('p', { class: `finding ${kind} breakdown`, role: kind === 'error' ? 'alert' : 'status' }, [
    icon(kind),
    message,
  ]);
}
