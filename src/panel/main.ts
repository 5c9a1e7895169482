import { editorHost } from './host.js';
import { Page } from './page.js';

const host = editorHost();
const page = new Page(document.body, host.send);
host.listen((message) => page.receive(message));
