import { randomUUID } from 'node:crypto';

export interface PageAddresses {
  /** Where styles may come from, as a source of the content security policy. */
  readonly origin: string;
  readonly style: string;
  readonly script: string;
  /** Which view the script puts there. */
  readonly page?: 'results' | 'preview' | 'saved';
}

/** The empty page that the panel's script fills. It holds nothing of the user's. */
export function panelPage({ origin, style, script, page = 'results' }: PageAddresses): string {
  const nonce = randomUUID();
  const policy = `default-src 'none'; style-src ${origin}; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Multiscale</title>
    <link rel="stylesheet" href="${style}">
  </head>
  <body data-page="${page}"><script nonce="${nonce}" src="${script}"></script></body>
</html>`;
}
