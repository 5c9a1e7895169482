import { storedMessages } from '../wire/messages.js';
import { editorHost } from './host.js';
import { Page } from './page.js';
import { PreviewPage } from './preview/preview-page.js';
import { reportHost } from './report-host.js';
import { withSpecListed } from './spec-listing.js';

const { body } = document;
const stored = document.getElementById(storedMessages)?.textContent;
const host = stored ? reportHost(stored) : body.dataset.page === 'saved' ? withSpecListed(editorHost()) : editorHost();
const page = new (body.dataset.page === 'preview' ? PreviewPage : Page)(body, host);
host.listen((message) => page.receive(message));
