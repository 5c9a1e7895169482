import { editorHost } from './host.js';
import { storedMessages } from './messages.js';
import { Page } from './page.js';
import { reportHost } from './report-host.js';

const stored = document.getElementById(storedMessages)?.textContent;
const host = stored ? reportHost(stored) : editorHost();
const page = new Page(document.body, host.send, host.live);
host.listen((message) => page.receive(message));
