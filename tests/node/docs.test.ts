import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Marked, type Token } from 'marked';
import { expect, test } from 'vitest';
import { anchorOf } from '../../scripts/docs-plugin.ts';

/** `name` or `Class.member`, but not a file's name. */
const CODE_NAME = /^\w+(\.(?!ts$|json$)\w+)?$/;

const filesIn = (folder: string, pattern: RegExp): string[] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

function tokensOf(page: string): Token[] {
  const marked = new Marked();
  const tokens: Token[] = [];
  marked.walkTokens(marked.lexer(readFileSync(page, 'utf8')), (token) => void tokens.push(token));
  return tokens;
}

function leadsSomewhere(page: string, href: string): boolean {
  const [path, anchor] = href.split('#');
  const target = path ? join(dirname(page), path) : page;
  if (!existsSync(target)) return false;
  return !anchor || tokensOf(target).some((token) => token.type === 'heading' && anchorOf(token.text) === anchor);
}

test('every link in the docs leads to a file, and to a heading if it names one', () => {
  const broken = ['README.md', 'CHANGELOG.md', ...filesIn('docs', /\.md$/)].flatMap((page) =>
    tokensOf(page)
      .flatMap((token) => (token.type === 'link' || token.type === 'image' ? token.href : []))
      .filter((href) => !href.startsWith('https:') && !leadsSomewhere(page, href))
      .map((href) => `${page}: ${href}`),
  );
  expect(broken).toEqual([]);
});

test('the classes and functions that the architecture names are in the code', () => {
  const code = filesIn('src', /\.(ts|svelte)$/).map((path) => readFileSync(path, 'utf8'));
  const words = new Set(code.join('\n').match(/\w+/g));
  const names = tokensOf('docs/architecture.md').flatMap((token) =>
    token.type === 'codespan' && CODE_NAME.test(token.text) ? token.text.split('.') : [],
  );
  expect(names.length).toBeGreaterThan(0);
  expect(names.filter((name) => !words.has(name))).toEqual([]);
});
