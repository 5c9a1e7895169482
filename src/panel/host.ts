/** All that the panel knows of VS Code. */
import { type Send, type ToPanel, unpack } from './messages.js';

declare function acquireVsCodeApi(): { postMessage(message: unknown): void };

export interface Host {
  readonly send: Send;
  /** Whether it can run and export. */
  readonly live: boolean;
  /** The host holds its messages back until this is called. */
  listen(receive: (message: ToPanel) => void): void;
}

export function editorHost(): Host {
  const editor = acquireVsCodeApi();
  const send: Send = (message) => editor.postMessage(message);
  return {
    send,
    live: true,
    listen(receive) {
      window.addEventListener('message', ({ data }) => receive(unpack(data)));
      send({ kind: 'ready' });
    },
  };
}
