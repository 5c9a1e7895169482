import { randomUUID } from 'node:crypto';

export interface Addresses {
  /** Where styles may come from, as a source of the content security policy. */
  readonly origin: string;
  readonly style: string;
  readonly script: string;
}

/** A page in which only the one script runs. `title` and `body` are markup. */
export function webviewPage({ origin, style, script }: Addresses, title: string, page: string, body = ''): string {
  const nonce = randomUUID();
  const policy = `default-src 'none'; style-src ${origin}; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title>
    <link rel="stylesheet" href="${style}">
  </head>
  <body data-page="${page}">${body}<script nonce="${nonce}" src="${script}"></script></body>
</html>`;
}
