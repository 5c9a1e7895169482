// Narrows the gallery to the examples that have all the words searched for.
/* global document, acquireVsCodeApi */
const editor = acquireVsCodeApi();
const search = document.querySelector('input');

/** @returns {void} */
function narrow() {
  const words = search.value.toLowerCase().split(/\s+/);
  for (const section of document.querySelectorAll('section')) {
    const topic = section.querySelector('h2').textContent;
    for (const example of section.querySelectorAll('.example')) {
      const text = `${topic} ${example.textContent}`.toLowerCase();
      example.hidden = !words.every((word) => text.includes(word));
    }
    const count = section.querySelectorAll('.example:not([hidden])').length;
    const link = document.querySelector(`nav a[href="#${section.id}"]`);
    link.querySelector('span').textContent = String(count);
    section.hidden = link.hidden = count === 0;
  }
  const found = document.querySelector('section:not([hidden])');
  document.querySelector('[role=status]').textContent = found ? '' : 'No example has all these words.';
  editor.setState(search.value);
}

search.value = editor.getState() ?? '';
search.addEventListener('input', narrow);
narrow();
