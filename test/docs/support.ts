import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(__dirname, '../..');

export const readPage = (path: string) => readFileSync(join(ROOT, path), 'utf8');

export const namesIn = (folder: string) => readdirSync(join(ROOT, folder)).map((name) => join(folder, name));

export const PAGES = ['README.md', 'CHANGELOG.md', ...namesIn('docs'), ...namesIn('media')].filter((path) =>
  path.endsWith('.md'),
);

/** All the TypeScript of `src`, joined. */
export const sourceText = () =>
  readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => readPage(join('src', path)))
    .join('\n');

/** The files at the end of each step of the tutorial that has code. A block is marked `new=FILE` or `add=FILE`. */
export function tutorialSteps() {
  const files: Record<string, string> = {};
  return readPage('docs/tutorial.md')
    .split(/^## /m)
    .flatMap((section) => {
      const blocks = [...section.matchAll(/^```asm(?: (new|add)=(\S+))?\n(.*?)^```/gms)];
      for (const [block, how, name, code] of blocks) {
        if (!how) throw new Error(`This block says no file:\n${block}`);
        files[name] = how === 'add' ? `${files[name]}\n${code}` : code;
      }
      return blocks.length > 0 ? { ...files } : [];
    });
}
