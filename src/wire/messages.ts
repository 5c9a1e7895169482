/** What the panel and its host say to each other. It uses neither the DOM nor VS Code. */
import type { Span } from '../../solver/expression/span.js';
import type { Finding } from '../../solver/problem/finding.js';
import type { Answer, Offers, Question } from '../../solver/run/inspect/questions.js';
import type { Picture } from '../../solver/run/preview/preview.js';
import type { Drawing, Progress, Result } from '../../solver/run/result.js';
import type { Tunable } from '../../solver/run/tunables.js';
import { foldedGrid, unfoldedGrid } from './grids.js';

/** Values that replace those of params and scales. */
export type Overrides = Readonly<Record<string, number>>;

export interface Report {
  /** The spec as it was run; the result's spans point into it. */
  readonly text: string;
  readonly result: Result;
  readonly set?: Overrides;
  /** What can be asked of the last run. Absent where there is no solver to ask. */
  readonly offers?: Offers;
}

export interface Tuning {
  readonly tunables: readonly Tunable[];
  readonly set: Overrides;
  /** That of the message which asked for these values, if one did. */
  readonly serial?: number;
}

export type State =
  | { readonly state: 'running'; readonly progress?: Progress }
  | { readonly state: 'finished' }
  | { readonly state: 'canceled' }
  /** The run ended without a result, for a reason that has no place in the spec. */
  | { readonly state: 'broken'; readonly message: string }
  /** There is nothing to show, through no fault of the spec. */
  | { readonly state: 'absent'; readonly message: string };

export type Status = State & {
  readonly title: string;
  /** The spec's URI, by which the host finds it again after a reload. */
  readonly source?: string;
};

export type Reply = { readonly answer: Answer } | { readonly refusal: string };

/** Of a run under way. One with meshes starts anew, and one without adds to that. */
export interface Frames extends Drawing {
  /** From the start of the run. */
  readonly curves: Drawing;
}

export type ToPanel =
  | { readonly kind: 'status'; readonly status: Status }
  | { readonly kind: 'report'; readonly report?: Report }
  | { readonly kind: 'stale'; readonly stale: boolean }
  | { readonly kind: 'tuning'; readonly tuning: Tuning }
  | { readonly kind: 'frames'; readonly frames: Frames }
  | { readonly kind: 'reply'; readonly id: number; readonly reply: Reply }
  /** For the preview. */
  | { readonly kind: 'picture'; readonly picture?: Picture }
  /** Why the picture is not that of the text; no findings if it is. */
  | { readonly kind: 'obstacles'; readonly text: string; readonly findings: readonly Finding[] };

export type FromPanel =
  | { readonly kind: 'ready' }
  | { readonly kind: 'run'; readonly force: boolean }
  | { readonly kind: 'cancel' }
  | { readonly kind: 'export' }
  | { readonly kind: 'reveal'; readonly span: Span }
  | { readonly kind: 'ask'; readonly id: number; readonly question: Question }
  | { readonly kind: 'tune'; readonly set: Overrides; readonly serial: number }
  /** Asks to put a value into the text. */
  | { readonly kind: 'write'; readonly name: string; readonly value: number }
  | { readonly kind: 'save'; readonly bytes: Uint8Array; readonly name: string };

/** What a page leaves with the editor for the next window. */
export interface PageState {
  readonly version: 1;
  readonly source?: string;
  /** The page's own choices. */
  readonly view?: unknown;
}

export type Send = (message: FromPanel) => void;

const tag = '$number';

/** In a report page: the element that holds the messages, and the key that names the element of a typed array. */
export const [storedMessages, storedArray] = ['messages', '$array'];

/** Messages travel as JSON beside their typed arrays, and JSON would turn NaN and the infinities into null. */
export function pack(message: object): unknown {
  return mapDeep(message, (value) => {
    if (isRecord(value)) return foldedGrid(value);
    return typeof value === 'number' && !Number.isFinite(value) ? { [tag]: String(value) } : undefined;
  });
}

export function unpack<Message = ToPanel>(packed: unknown): Message {
  return mapDeep(packed, (value) => {
    if (!isRecord(value)) return undefined;
    return typeof value[tag] === 'string' ? Number(value[tag]) : unfoldedGrid(value);
  }) as Message;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
}

function mapDeep(value: unknown, replace: (value: unknown) => unknown): unknown {
  const replaced = replace(value);
  if (replaced !== undefined) return replaced;
  if (Array.isArray(value)) return value.map((item) => mapDeep(item, replace));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapDeep(item, replace)]));
}
