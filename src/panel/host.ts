/** All that the panel knows of VS Code. */
import { type PageState, type Send, type ToPanel, unpack } from '../wire/messages.js';
import type { Save } from './plot/png.js';

declare function acquireVsCodeApi(): {
  postMessage(message: unknown): void;
  getState?(): PageState | undefined;
  setState?(state: PageState): void;
};

export interface Host {
  readonly send: Send;
  /** Whether it can run and export. */
  readonly live: boolean;
  /** Without it, the browser downloads a picture. */
  readonly save?: Save;
  /** What `remember` was given before the page was loaded anew. */
  readonly remembered?: PageState;
  remember?(state: PageState): void;
  /** The host holds its messages back until this is called. */
  listen(receive: (message: ToPanel) => void): void;
}

export function editorHost(): Host {
  const editor = acquireVsCodeApi();
  const send: Send = (message) => editor.postMessage(message);
  const state = editor.getState?.();
  return {
    send,
    live: true,
    save: (bytes, name) => send({ kind: 'save', bytes, name }),
    remembered: state?.version === 1 ? state : undefined,
    remember: (state) => editor.setState?.(state),
    listen(receive) {
      window.addEventListener('message', ({ data }) => receive(unpack(data)));
      send({ kind: 'ready' });
    },
  };
}
