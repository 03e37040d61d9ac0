/** Puts the docs in the app as pages, so that the guide is there offline and at any sub-path. */
import { readdirSync, readFileSync } from 'node:fs';
import { Marked } from 'marked';
import type { Plugin } from 'vite';
import { CONTENT_SECURITY_POLICY } from '../src/offline/headers.ts';

const FOLDER = 'docs';

const STYLE = `
:root { color-scheme: light dark }
body { max-width: 50rem; margin: 0 auto; padding: 1rem 1.25rem 4rem; font: 1rem / 1.6 system-ui, sans-serif }
img { max-width: 100%; border-radius: 8px }
table, pre { display: block; overflow-x: auto }
table { border-collapse: collapse }
th, td { padding: 0.3rem 0.7rem; border: 1px solid #8885; text-align: left; vertical-align: top }
pre, :not(pre) > code { padding: 0.1em 0.3em; border-radius: 4px; background: #8882 }`;

/** As GitHub makes it, which is what the docs' links are written for. */
export function anchorOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
}

function pageOf(markdown: string, pictures: Set<string>): string {
  let title = '';
  const marked = new Marked({
    walkTokens(token) {
      if (token.type === 'image') pictures.add(token.href);
      if (token.type === 'link') token.href = token.href.replace(/^([\w-]+)\.md/, '$1.html');
    },
    renderer: {
      heading({ depth, text, tokens }) {
        const content = this.parser.parseInline(tokens);
        title ||= content;
        return `<h${depth} id="${anchorOf(text)}">${content}</h${depth}>\n`;
      },
      // The rest of the repository is not in the app.
      link({ href, tokens }) {
        return href.startsWith('../') && this.parser.parseInline(tokens);
      },
    },
  });
  const body = marked.parse(markdown, { async: false });
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${CONTENT_SECURITY_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="../icons/icon.svg">
<title>${title} · Maskreel</title>
<style>${STYLE}</style>
<nav><a href="../">Maskreel</a> · <a href="guide.html">Guide</a></nav>
<main>${body}</main>
</html>`;
}

/** By their paths in the app: the pages, and the pictures that they show. */
function docFiles(): Map<string, string | Uint8Array> {
  const files = new Map<string, string | Uint8Array>();
  const pictures = new Set<string>();
  for (const name of readdirSync(FOLDER).filter((name) => name.endsWith('.md'))) {
    files.set(`${FOLDER}/${name.replace(/md$/, 'html')}`, pageOf(readFileSync(`${FOLDER}/${name}`, 'utf8'), pictures));
  }
  for (const path of pictures) files.set(`${FOLDER}/${path}`, readFileSync(`${FOLDER}/${path}`));
  return files;
}

export const docsPlugin: Plugin = {
  name: 'docs',
  generateBundle() {
    for (const [fileName, source] of docFiles()) this.emitFile({ type: 'asset', fileName, source });
  },
  configureServer({ middlewares }) {
    middlewares.use(`/${FOLDER}`, ({ url = '' }, response, next) => {
      const page = url.endsWith('.html') && docFiles().get(FOLDER + url);
      if (page) response.setHeader('Content-Type', 'text/html; charset=utf-8').end(page);
      else next();
    });
  },
};
