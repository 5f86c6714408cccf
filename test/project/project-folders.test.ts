import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { describe, it } from 'mocha';
import { ProjectContext } from '../../src/project/project-context';
import { nearestProjectFile, projectFilePlace } from '../../src/project/project-folders';
import { host } from '../support/host';
import { Tree, type Files } from './support';

describe("the editor's search for mode4.json", () => {
  const SOURCE = 'home/games/one/src/main.asm';
  const DEEP = `home/games/${'in/'.repeat(12)}main.asm`;
  interface Case {
    files: Files;
    source?: string;
    workspace?: string;
    /** The file that is there, or the place for a new one. */
    expected: string;
  }
  const CASES: Record<string, Case> = {
    'the nearer of two': {
      files: { 'home/games/mode4.json': '{}', 'home/games/one/mode4.json': '{}' },
      workspace: 'home/games',
      expected: 'home/games/one/mode4.json',
    },
    'one above the workspace, which a new one would hide': {
      files: { 'home/games/one/mode4.json': '{}' },
      workspace: 'home/games/one/src',
      expected: 'home/games/one/mode4.json',
    },
    'one above a file that is in no workspace': {
      files: { 'home/games/one/mode4.json': '{}' },
      expected: 'home/games/one/mode4.json',
    },
    'one in another letter case': {
      files: { 'home/games/one/Mode4.JSON': '{}' },
      workspace: 'home/games',
      expected: 'home/games/one/Mode4.JSON',
    },
    'one far above': {
      files: { 'home/games/mode4.json': '{}' },
      source: DEEP,
      workspace: 'home/games',
      expected: 'home/games/mode4.json',
    },
    'the top of the workspace': { files: {}, workspace: 'home/games/one', expected: 'home/games/one/mode4.json' },
    'the top of a repository': {
      files: { 'home/games/mode4.json': '{}', 'home/games/one/.git/HEAD': '' },
      workspace: 'home/games',
      expected: 'home/games/one/mode4.json',
    },
    'the top of a submodule': {
      files: { 'home/games/one/.git': 'gitdir: elsewhere' },
      workspace: 'home/games',
      expected: 'home/games/one/mode4.json',
    },
    'a place below the home folder, where a build does not look': {
      files: { 'home/mode4.json': '{}' },
      workspace: 'home',
      expected: 'home/games/mode4.json',
    },
  };

  for (const [name, { files, source = SOURCE, workspace, expected }] of Object.entries(CASES)) {
    it(`agrees with the build on ${name}`, () => {
      const tree = new Tree({ ...files, [source]: '' });
      const atHome = { ...host, environment: { ...host.environment, homeFolder: tree.path('home') } };
      const path = tree.path(source);
      const readByBuild = () => new ProjectContext(atHome, {}).projectFileFor(dirname(path))?.path;

      assert.equal(nearestProjectFile(atHome, path), readByBuild());
      assert.equal(tree.name(projectFilePlace(atHome, path, workspace && tree.path(workspace))), expected);
      tree.write({ [expected]: '{}' });
      assert.equal(readByBuild(), tree.path(expected));
    });
  }
});
