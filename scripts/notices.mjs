// The licences of the packages that are bundled into dist/, which most of them require us to include.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => LICENCE_FILE.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file.`);
  const texts = files.sort().map((file) => readFileSync(join(folder, file), 'utf8').replaceAll('\r', '').trim());
  return [`${'='.repeat(79)}\n${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** For the top of a script that leaves Mode 4 on its own: the licences of Mode 4 and of the packages in it. */
export function licenceComment(root, packages) {
  const folders = [root, ...packages.map((name) => join(root, 'node_modules', name))];
  return `/*\n${folders.map(noticeOf).join('\n\n')}\n*/`;
}

/** `inputs` are the files that went into the bundles, as esbuild names them. */
export function writeNotices(root, inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...new Set([...folders].map((folder) => noticeOf(join(root, folder))))].sort();
  const text = ['Mode 4 contains these packages, unchanged but for bundling.', ...notices].join('\n\n');
  writeFileSync(join(root, 'dist', 'THIRD-PARTY-NOTICES.txt'), `${text}\n`);
}
