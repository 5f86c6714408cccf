import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'mocha';
import { cachePathOf, runBundle } from '../../src/cli/code-cache';
import { Tree } from '../project/support';

const writing = (word: string) => `require('node:fs').writeFileSync(__dirname + '/out', '${word}');`;

describe('the bytecode cache', () => {
  it('never stands in for a bundle that has changed, or stops one from running', () => {
    const tree = new Tree({ 'a.js': writing('old') });
    const outcome = () => {
      tree.write({ out: '' });
      runBundle(tree.path('a.js'));
      return readFileSync(tree.path('out'), 'utf8');
    };
    runBundle(tree.path('a.js'))();
    assert.equal(outcome(), 'old');
    tree.write({ 'a.js': writing('new') });
    assert.equal(outcome(), 'new');
    tree.write({ [cachePathOf('a.js')]: `${writing('new')}not bytecode` });
    assert.equal(outcome(), 'new');
  });
});
