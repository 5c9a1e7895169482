import { escaped } from '../../../solver/formats/export/names.js';
import { type Addresses, webviewPage } from '../webview-page.js';
import type { Example } from './examples.js';

export const openExampleCommand = 'multiscale.openExample';

function prose(text: string): string {
  return escaped(text).replace(/`([^`]+)`/g, '<code>$1</code>');
}

function card({ name, title, description, solvers }: Example): string {
  const link = `command:${openExampleCommand}?${encodeURIComponent(JSON.stringify([name]))}`;
  const tags = solvers.map((solver) => `<span class="tag">${escaped(solver)}</span>`).join(' ');
  return `<a class="example" href="${escaped(link)}" title="Open a copy of ${escaped(name)}.msc">
  <h3>${prose(title)}</h3>
  <p>${prose(description)}</p>
  <div class="about"><span class="file">${escaped(name)}.msc</span> ${tags}</div>
</a>`;
}

export function galleryPage(topics: ReadonlyMap<string, readonly Example[]>, addresses: Addresses): string {
  const links = [...topics.keys()].map((topic, k) => `<a href="#topic-${k}">${escaped(topic)} <span></span></a>`);
  const sections = [...topics].map(
    ([topic, examples], k) =>
      `<section id="topic-${k}"><h2>${escaped(topic)}</h2><div class="examples">${examples.map(card).join('')}</div></section>`,
  );
  const body = `
    <header>
      <h1>Examples</h1>
      <p>Choose one to open a copy that you can change and run. Each checks its own answer.</p>
      <input type="search" aria-label="Search the examples" placeholder="Search, as in: wave lod" autofocus>
      <nav aria-label="Topics">${links.join('')}</nav>
    </header>
    <main>${sections.join('\n')}<p role="status"></p></main>`;
  return webviewPage(addresses, 'Examples', 'gallery', body);
}
