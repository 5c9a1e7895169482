import { type Addresses, webviewPage } from './webview-page.js';

export interface PageAddresses extends Addresses {
  /** Which view the script puts there. */
  readonly page?: 'results' | 'preview' | 'saved';
}

/** The empty page that the panel's script fills. It holds nothing of the user's. */
export function panelPage(addresses: PageAddresses): string {
  return webviewPage(addresses, 'Multiscale', addresses.page ?? 'results');
}
