import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, it } from 'mocha';
import { namesIn, PAGES, readPage, ROOT, sourceText } from './support';

const withoutBlocks = (page: string) => readPage(page).replace(/^ *```.*?^ *```/gms, '');

/** As GitHub and VS Code name them. */
const anchorsOf = (page: string) =>
  [...withoutBlocks(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page: string) =>
  [
    ...withoutBlocks(page)
      .replace(/`[^`\n]*`/g, 'code')
      .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
  ].map(([, file, anchor]) => ({ target: file ? join(dirname(page), decodeURI(file)) : page, anchor }));

/** In that letter case, which matters on Linux and on the web. */
const exists = (path: string) =>
  existsSync(join(ROOT, path)) && readdirSync(join(ROOT, dirname(path))).includes(basename(path));

describe('the manual', () => {
  it('has no link to a page, a heading or a picture that is not there', () => {
    assert.ok(PAGES.flatMap(linksOf).length > 50);
    const broken = PAGES.flatMap((page) =>
      linksOf(page)
        .filter(({ target, anchor }) => !exists(target) || (anchor && !anchorsOf(target).includes(anchor)))
        .map(({ target, anchor }) => `${page}: ${target}${anchor ? `#${anchor}` : ''}`),
    );
    assert.deepEqual(broken, []);
  });

  it('has every page and heading that the source and the manifest name', () => {
    const named = [...(sourceText() + readPage('package.json')).matchAll(/\b(docs\/[\w-]+\.md)(?:#([\w-]+))?/g)];
    assert.ok(named.length > 0);
    const broken = named.filter(([, page, anchor]) => !exists(page) || (anchor && !anchorsOf(page).includes(anchor)));
    assert.deepEqual(
      broken.map(([link]) => link),
      [],
    );
  });

  it('lists every page in the README', () => {
    const listed = linksOf('README.md').map(({ target }) => target);
    assert.deepEqual(
      namesIn('docs').filter((path) => path.endsWith('.md') && !listed.includes(path)),
      [],
    );
  });

  it('has no page or picture that nothing leads to', () => {
    const reached = new Set(['README.md']);
    for (const page of reached) {
      if (page.endsWith('.md') && exists(page)) for (const { target } of linksOf(page)) reached.add(target);
    }
    const files = [...namesIn('docs'), ...namesIn('docs/images')].filter((path) => /\.\w+$/.test(path));
    assert.deepEqual(
      files.filter((path) => !reached.has(path)),
      [],
    );
  });
});
