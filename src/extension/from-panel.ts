/** A webview is another process, so nothing that it sends is taken on trust. */
import { type FromPanel, isRecord, type PageState } from '../wire/messages.js';

type Test = (value: unknown) => boolean;

const isCount: Test = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const isText: Test = (value) => typeof value === 'string';
const isPoint: Test = (value) =>
  Array.isArray(value) && value.length >= 1 && value.length <= 3 && [...value].every(Number.isFinite);
const pngSignature = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];

function having(fields: Readonly<Record<string, Test>>): Test {
  return (value) => isRecord(value) && Object.entries(fields).every(([name, test]) => test(value[name]));
}

function oneOf(kinds: Readonly<Record<string, Readonly<Record<string, Test>>>>): Test {
  return (value) =>
    isRecord(value) &&
    typeof value.kind === 'string' &&
    Object.hasOwn(kinds, value.kind) &&
    having(kinds[value.kind])(value);
}

const isMessage = oneOf({
  ready: {},
  run: { force: (value) => typeof value === 'boolean' },
  cancel: {},
  export: {},
  reveal: { span: having({ start: isCount, end: isCount }) },
  ask: {
    id: isCount,
    question: oneOf({
      point: { point: isPoint, frame: isCount },
      window: { window: having({ lower: isPoint, upper: isPoint }), frame: isCount },
      step: { step: isCount },
    }),
  },
  tune: { serial: isCount, set: (value) => isRecord(value) && Object.values(value).every(Number.isFinite) },
  write: { name: isText, value: Number.isFinite },
  save: {
    name: isText,
    bytes: (value) => value instanceof Uint8Array && pngSignature.every((byte, k) => value[k] === byte),
  },
} satisfies Record<FromPanel['kind'], Record<string, Test>>);

export function validMessage(message: unknown): FromPanel | undefined {
  return isMessage(message) ? (message as FromPanel) : undefined;
}

/** The spec of a page from an earlier window. Every version of `PageState` names it alike. */
export function sourceOf(state: unknown): PageState['source'] {
  return isRecord(state) && typeof state.source === 'string' && /^[a-z][\w+.-]*:/i.test(state.source)
    ? state.source
    : undefined;
}
