/** What the panel and its host say to each other. It uses neither the DOM nor VS Code. */
import type { Span } from '../../solver/expression/span.js';
import type { Progress, Result } from '../../solver/run/result.js';

export interface Report {
  /** The spec as it was run; the result's spans point into it. */
  readonly text: string;
  readonly result: Result;
}

export type Status = { readonly title: string } & (
  | { readonly state: 'running'; readonly progress?: Progress }
  | { readonly state: 'finished' }
  | { readonly state: 'canceled' }
  /** The run ended without a result, for a reason that has no place in the spec. */
  | { readonly state: 'broken'; readonly message: string }
);

export type ToPanel =
  | { readonly kind: 'status'; readonly status: Status }
  | { readonly kind: 'report'; readonly report?: Report }
  | { readonly kind: 'stale'; readonly stale: boolean };

export type FromPanel =
  | { readonly kind: 'ready' }
  | { readonly kind: 'run'; readonly force: boolean }
  | { readonly kind: 'cancel' }
  | { readonly kind: 'export' }
  | { readonly kind: 'reveal'; readonly span: Span };

export type Send = (message: FromPanel) => void;

const tag = '$number';

/** In a report page: the element that holds the messages, and the key that names the element of a typed array. */
export const [storedMessages, storedArray] = ['messages', '$array'];

/** Messages travel as JSON beside their typed arrays, and JSON would turn NaN and the infinities into null. */
export function pack(message: ToPanel): unknown {
  return mapDeep(message, (value) =>
    typeof value === 'number' && !Number.isFinite(value) ? { [tag]: String(value) } : undefined,
  );
}

export function unpack(packed: unknown): ToPanel {
  return mapDeep(packed, (value) =>
    isRecord(value) && typeof value[tag] === 'string' ? Number(value[tag]) : undefined,
  ) as ToPanel;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
}

function mapDeep(value: unknown, replace: (value: unknown) => unknown): unknown {
  const replaced = replace(value);
  if (replaced !== undefined) return replaced;
  if (Array.isArray(value)) return value.map((item) => mapDeep(item, replace));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapDeep(item, replace)]));
}
