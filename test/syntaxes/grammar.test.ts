import { before, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadWASM, OnigScanner, OnigString } from 'vscode-oniguruma';
import { INITIAL, Registry, type IGrammar } from 'vscode-textmate';
import { OPCODES } from '../../src/core/z80/opcodes';

const read = (path: string) => readFileSync(join(__dirname, '../..', path), 'utf8');
let grammar: IGrammar;

function tokenize(source: string) {
  let state = INITIAL;
  const tokens = source.split('\n').flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.map(({ startIndex, endIndex, scopes }) => ({
      text: line.slice(startIndex, endIndex).trim(),
      scope: scopes.at(-1)!.replace('.wla-z80', ''),
    }));
  });
  return { tokens: tokens.filter(({ text }) => text !== ''), state };
}

/** Every token with one of these texts must have that scope. */
function check(source: string, expected: Record<string, string>) {
  const { tokens } = tokenize(source);
  for (const [text, scope] of Object.entries(expected)) {
    const found = new Set(tokens.filter((token) => token.text === text).map((token) => token.scope));
    assert.deepEqual([...found], [scope], `'${text}' in: ${source}`);
  }
}

const LABEL = 'entity.name.function.label';
const INSTRUCTION = 'keyword.other.instruction';
const REGISTER = 'support.type.register';
const CONDITION = 'constant.language.condition';
const DIRECTIVE = 'keyword.other.directive';
const SYMBOL = 'variable.other.symbol';
const OPTION = 'storage.modifier';

describe('the grammar', () => {
  before(async () => {
    await loadWASM(readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm')));
    const registry = new Registry({
      onigLib: Promise.resolve({
        createOnigScanner: (patterns) => new OnigScanner(patterns),
        createOnigString: (text) => new OnigString(text),
      }),
      loadGrammar: async () => JSON.parse(read('syntaxes/wla-z80.tmLanguage.json')),
    });
    grammar = (await registry.loadGrammar('source.wla-z80'))!;
  });

  it('knows every instruction of the opcode table, in either case and in any column', () => {
    for (const { syntax } of OPCODES.filter((opcode) => !opcode.duplicate)) {
      const text = syntax.replace(/\{\w+\}/g, '5');
      for (const line of [text, `\t${text.toUpperCase()}`]) {
        const [mnemonic, ...operands] = tokenize(line).tokens;
        assert.match(mnemonic.scope, /^keyword\.\w+\.instruction$/, line);
        for (const { text, scope } of operands)
          if (/^[a-z]/i.test(text)) assert.ok([REGISTER, CONDITION].includes(scope), line);
      }
    }
  });

  it('tells the condition c from the register c', () => {
    check(' jr c, Away', { c: CONDITION, Away: SYMBOL });
    check(' ret c ; done', { c: CONDITION });
    check(' ld c, 1\n out (c), a', { c: REGISTER });
    check(' call clear\n jp m.loop', { clear: SYMBOL, 'm.loop': SYMBOL });
  });

  it("does not take af' for the start of a string", () => {
    check(" ex af, af' ; it's back\n nop", {
      "af'": REGISTER,
      "it's back": 'comment.line.semicolon',
      nop: INSTRUCTION,
    });
  });

  it('knows labels of all kinds', () => {
    check('Main: ld a, b\nNoColon\nAlso nop\n  Indented:\nadd: nop\nloader ; x', {
      ...Object.fromEntries(['Main', 'NoColon', 'Also', 'Indented', 'add', 'loader'].map((name) => [name, LABEL])),
      ld: INSTRUCTION,
      nop: INSTRUCTION,
    });
    check('_local:\n@child:\n@@grandchild nop', {
      _local: `${LABEL}.local`,
      '@child': `${LABEL}.local`,
      '@@grandchild': `${LABEL}.local`,
    });
    check('-: nop\n++ nop\n__ nop', {
      '-': `${LABEL}.anonymous`,
      '++': `${LABEL}.anonymous`,
      __: `${LABEL}.anonymous`,
    });
    const anonymous = 'variable.other.label.anonymous';
    check(' jr nz, --\n djnz + ; on\n jp _f', { '--': anonymous, '+': anonymous, _f: anonymous });
    check(' ld a, :Far + 1\n jp Main@child', {
      ':': 'keyword.operator',
      '+': 'keyword.operator',
      'Main@child': SYMBOL,
    });
  });

  it('knows numbers in every base', () => {
    const hex = 'constant.numeric.hex';
    const binary = 'constant.numeric.binary';
    check(".db $aF, 0x1b, 0beh, %101, 0b11, 42, 1.5, ';', tile2", {
      ...{ $aF: hex, '0x1b': hex, '0beh': hex, '%101': binary, '0b11': binary },
      ...{ '42': 'constant.numeric.decimal', '1.5': 'constant.numeric.decimal' },
      "';'": 'string.quoted.single',
      tile2: SYMBOL,
    });
  });

  it('keeps comments and strings apart, and ends an open string with its line', () => {
    check('.db "a;b\\"c" ; "no"\n.db "open\n nop', {
      'a;b': 'string.quoted.double',
      '\\"': 'constant.character.escape',
      '"no"': 'comment.line.semicolon',
      nop: INSTRUCTION,
    });
  });

  it('knows every kind of comment', () => {
    check('* star\n nop // slashes\n ld a, /* one\ntwo */ 3 * 4\n.endasm\nskipped\n.asm\n di', {
      star: 'comment.line.asterisk',
      slashes: 'comment.line.double-slash',
      two: 'comment.block',
      '4': 'constant.numeric.decimal',
      skipped: 'comment.block.unassembled',
      di: INSTRUCTION,
    });
  });

  it('knows directives and their options', () => {
    check('.SECTION "x" SUPERFREE align 256\n.define SPEED max(1, NARGS)\n.ifdef SLOW\n.include "a"\n.ends', {
      ...{ '.SECTION': DIRECTIVE, '.ends': DIRECTIVE, SUPERFREE: OPTION, align: OPTION },
      ...{ '.ifdef': 'keyword.control.directive', '.include': 'keyword.control.directive' },
      SPEED: 'variable.other.constant',
      max: 'support.function.builtin',
      NARGS: 'support.constant',
    });
    check('.memorymap\ndefaultslot 0\nslot 0 $0000\n.endme\nMain', { defaultslot: OPTION, slot: OPTION, Main: LABEL });
    check(' ld a, size', { size: SYMBOL });
  });

  it('knows the fields of structures, enums and RAM sections', () => {
    const member = 'variable.other.member';
    check('.struct Ship\nx db\n  sub: dsb 4\n.endst\n.enum $c000 export\n  fleet instanceof Boat 3\n.ende\n nop', {
      ...{ Ship: 'entity.name.type.struct', x: member, sub: member, fleet: member, export: OPTION },
      ...{ db: 'storage.type', instanceof: 'storage.type', '.endst': DIRECTIVE, nop: INSTRUCTION },
    });
  });

  it('knows macros, their arguments and their calls', () => {
    const parameter = 'variable.parameter';
    check('.macro fill args count\nloop\\@: ld a, \\1\n.db "\\2", \\?3, item{n}\n.endm\n  draw 1\nblit hl, 2', {
      ...{ fill: 'entity.name.function.macro', args: OPTION, loop: LABEL, '{': 'punctuation.section.interpolation' },
      ...{ '\\@': parameter, '\\1': parameter, '\\2': parameter, '\\?3': parameter },
      ...{ draw: 'support.function.macro', blit: 'support.function.macro' },
    });
  });

  it('follows a line that a backslash continues', () => {
    check('.db 1, \\\nMore, 2\nNext', { More: SYMBOL, Next: LABEL });
  });

  it('gives a scope to every word of the examples, and leaves nothing open', () => {
    const files = readdirSync(join(__dirname, '../../examples'), { recursive: true, encoding: 'utf8' });
    const sources = files.filter((file) => /\.(asm|inc)$/.test(file));
    assert.ok(sources.length > 10);
    for (const file of sources) {
      const { tokens, state } = tokenize(read(join('examples', file)));
      const plain = tokens.filter(({ text, scope }) => /^(source|meta)/.test(scope) && /\w/.test(text));
      assert.deepEqual(plain, [], file);
      assert.equal(state.depth, 1, file);
    }
  });
});

describe('the language configuration', () => {
  const configuration = JSON.parse(read('syntaxes/language-configuration.json'));
  const regex = ({ pattern, flags }: { pattern: string; flags: string }) => new RegExp(pattern, flags);

  it('takes a field, a child label or a number for one word', () => {
    const words = 'ld (Player.x+$1f), @next'.match(new RegExp(configuration.wordPattern, 'g'));
    assert.deepEqual(words, ['ld', 'Player.x', '$1f', '@next']);
  });

  it('folds each block of the example', () => {
    const { start, end } = configuration.folding.markers;
    const lines = (read('examples/game/macros.inc') + read('examples/game/actors.asm')).split('\n');
    const count = (marker: any) => lines.filter((line) => regex(marker).test(line)).length;
    assert.ok(count(start) > 10);
    assert.equal(count(start), count(end));
  });

  it('indents after a label or the start of a block', () => {
    const indents = (line: string) => regex(configuration.onEnterRules[0].beforeText).test(line);
    assert.deepEqual(['Main: ; go', '.MACRO x', '-: nop', '  ret', '.endif'].map(indents), [
      true,
      true,
      false,
      false,
      false,
    ]);
  });
});
