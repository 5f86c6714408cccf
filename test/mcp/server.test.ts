import assert from 'node:assert/strict';
import { readdirSync, symlinkSync } from 'node:fs';
import { after, afterEach, before, describe, it } from 'mocha';
import { Starter } from '../api/support';
import { readPage } from '../docs/support';
import { connect, type Agent } from './support';

describe('the MCP server', () => {
  const project = new Starter();
  let agent: Agent;
  before(async () => (agent = await connect(project.folder)));
  after(() => agent.client.close());

  it('has the tools, the arguments and the example of its page in the manual', async () => {
    const page = readPage('docs/mcp.md');
    const { tools } = await agent.client.listTools();
    const documented = [...page.matchAll(/^\| `(\w+)` +\|([^|]*)\|/gm)];
    assert.deepEqual(
      tools.map(({ name, inputSchema }) => [name, Object.keys(inputSchema.properties ?? {})]),
      documented.map(([, name, args]) => [name, args.match(/\w+/g) ?? []]),
    );
    assert.match(await agent.refusal('inspect'), /Call play first/);
    const [, args, expected] = /^(\{ "script".*?)\n```\n\n```text\n(.*?)\n```/ms.exec(page)!;
    const { text, pictures } = await agent.call('play', JSON.parse(args));
    assert.deepEqual([text, pictures[0].width, pictures[0].height], [expected, 256, 192]);
  });

  it("follows a script's settings, and still stops at breakpoints", async () => {
    const script = '# On a Game Gear\r\nmodel gg\r\nwait 20\r\nprint frame';
    const { text, pictures } = await agent.call('play', { script });
    assert.deepEqual([/frame = \d+/.exec(text)?.[0], pictures[0].width], ['frame = 20', 160]);
    assert.match(await agent.ask('play', { script, breakpoints: ['MovePlayer'] }), /A breakpoint ended/);
    assert.match(await agent.ask('play', { script: 'wait 20', resume: true, breakpoints: [] }), /frame [23]\d,/);
  });

  it('offers the manual as resources', async () => {
    const { resources } = await agent.client.listResources();
    const { contents } = await agent.client.readResource(resources.find(({ name }) => name === 'hardware.md')!);
    assert.match((contents[0] as any).text, /VDP/);
    await assert.rejects(agent.client.readResource({ uri: 'mode4://manual/../package.json' }), /no page/);
  });

  it('shows the screen, the tiles, the tilemap and the sprites', async () => {
    await agent.ask('play', { script: 'wait 20' });
    for (const [of, width] of Object.entries({ screen: 512, tiles: 256, tilemap: 512, sprites: 288 })) {
      const { pictures } = await agent.call('picture', { of });
      assert.equal(pictures[0].width, width);
      assert.ok(new Set(pictures[0].data).size > 2, `${of} is blank`);
    }
    assert.match(await agent.ask('picture', { of: 'sprites' }), /^1: left 128, top 89, tile 4$/m);
    assert.match(await agent.ask('profile', { firstFrame: -10 }), / 10 +DrawPlayer \(main.asm:\d+\)/);
    assert.match(
      await agent.ask('inspect', { memory: ['PlayerX..PlayerY'], show: ['vdp'] }),
      /C000 {2}78 58\n.*Display on/s,
    );
  });

  it('keeps its answers short, and says what it leaves out', async () => {
    const text = await agent.ask('play', { script: 'repeat 500\nwait 1\nprint frame\nend' });
    assert.match(text, /frame = 1\n.*440 more lines left out.*frame = 500\n/s);
    const dump = await agent.ask('inspect', { memory: Array(8).fill('$0000..$FFFF') });
    assert.ok(dump.length <= 8000 && dump.includes('characters left out'));
  });

  it('explains wrong arguments, and mistakes in a script', async () => {
    assert.match(await agent.refusal('play', {}), /"script" is missing/);
    assert.match(await agent.refusal('build', { progam: '.' }), /Did you mean 'program'/);
    assert.match(await agent.refusal('debug', { action: 'run' }), /Give one of continue, step-over/);
    assert.match(await agent.refusal('play', { script: 'wait 1\nprint @PlayrX' }), /^script:2:7: error: .*PlayerX/);
    assert.match(await agent.refusal('play', { script: '', resume: true, region: 'pal' }), /needs a new game/);
    await assert.rejects(agent.call('constructor'), /no tool/);
  });

  it('stops a cancelled call, and keeps its game', async () => {
    await agent.ask('play', { script: 'wait 20\nset PlayerX = 7' });
    await assert.rejects(agent.call('play', { script: 'wait 1000000', resume: true }, AbortSignal.timeout(200)));
    assert.match(await agent.ask('inspect', { expressions: ['@PlayerX', 'frame < 1000000'] }), /\(7\)\n.* = \$01/);
  });

  it('reads and writes nothing outside its folder, by a path or by a link', async () => {
    project.write({ 'outside/secret.asm': '.print "secret"\n', 'outside/a.test.asm': '' });
    symlinkSync(project.path('outside'), project.path('game/door'), 'junction');
    project.write({ 'game/extra/peek.asm': '.include "../door/secret.asm"\n' });
    for (const path of ['../outside', 'door', project.path('outside')]) {
      assert.match(await agent.refusal('build', { program: `${path}/secret.asm` }), /the only folder/);
      assert.match(await agent.refusal('test', { paths: [path] }), /the only folder/);
      assert.match(
        await agent.refusal('play', { program: 'main.asm', script: `screenshot ${path}/a.png` }),
        /the only folder/,
      );
    }
    assert.doesNotMatch(await agent.refusal('build', { program: 'extra/peek.asm' }), /^ *secret/m);
    project.write({ 'game/mode4.json': '{ "entry": "main.asm", "output": "door/game.sms" }' });
    assert.match(await agent.refusal('build'), /the only folder/);
    assert.deepEqual(readdirSync(project.path('outside')), ['a.test.asm', 'secret.asm']);
  });
});

describe('an agent', () => {
  let agent: Agent;
  afterEach(() => agent.client.close());

  it('finds a planted bug through the tools alone', async () => {
    // A write to an enemy's table runs one byte past its end, into the player's place.
    const project = new Starter()
      .edit('    PlayerX    db', '    Enemies    dsb 4\n    PlayerX    db')
      .edit('call MovePlayer', 'call MovePlayer\n    call ClearEnemys')
      .edit(
        'MovePlayer:',
        'ClearEnemies:\n ld a, (FrameCount)\n cp 20\n ret nz\n ld hl, Enemies\n ld b, 5\n-: ld (hl), 40\n inc hl\n djnz -\n ret\nMovePlayer:',
      );
    agent = await connect(project.folder);
    assert.match(
      await agent.refusal('build'),
      new RegExp(`main.asm:${project.lineOf('ClearEnemys')}:.*'ClearEnemies'`),
    );
    project.edit('ClearEnemys', 'ClearEnemies');
    assert.match(await agent.refusal('test'), /FAIL tests\/move.gameplay.json/);

    // From here on, each step uses only what the last answer said.
    const script = 'until at MainLoop\nwait 60\nassert @PlayerX == 120';
    assert.match(await agent.refusal('play', { script }), /script:3:.*\(40\).*\nAt main.asm:\d+ in WaitForFrame/s);
    const [, left, top] = /0: left (\d+), top (\d+)/.exec(await agent.ask('picture', { of: 'sprites' }))!;
    const origins = await agent.ask('pixel_origins', { x: Number(left) + 5, y: Number(top) + 8 });
    const [, variable] = /X:\n.*\n.*written to (\w+)/.exec(origins)!;
    const write = await agent.ask('last_write', { range: variable });
    const [, file, line, routine] = /^Frame \d+, (\S+):(\d+) in (\w+)/.exec(write)!;
    assert.deepEqual([file, Number(line)], ['main.asm', project.lineOf('ld (hl), 40')]);
    const stop = await agent.ask('debug', {
      action: 'reverse-continue',
      breakpoints: [`${file}:${line} if hl == Enemies`],
    });
    assert.match(stop, new RegExp(`in ${routine}.*BC = \\$05`, 's'));
    assert.match(await agent.ask('debug', { action: 'step-back' }), /^> \d+ +ld b, 5$/m);

    project.edit('ld b, 5', 'ld b, 4');
    assert.match(await agent.ask('inspect'), /A file has changed/);
    await agent.ask('play', { script });
    assert.match(await agent.ask('test'), /^\d+ passed, 0 failed$/);
  });

  it('is told of hardware faults at their lines, and of where a breakpoint ends a script', async () => {
    const project = new Starter().edit('call MovePlayer', 'ld ($0010), a');
    agent = await connect(project.root, [project.folder]);
    const finding = new RegExp(`main.asm:${project.lineOf('ld ($0010)')}:.*\\[write-to-rom\\]`);
    assert.match(await agent.ask('play', { script: 'wait 20' }), finding);
    assert.match(await agent.ask('findings'), finding);
    assert.match(await agent.refusal('test', { filter: 'move.gameplay', check: true }), /write-to-rom/);
    const stopped = await agent.ask('play', { script: 'wait 20', breakpoints: ['DrawStars'] });
    assert.match(stopped, /A breakpoint ended the script.*in DrawStars.*Called from:\n.*in Main/s);
  });

  it("runs a project's tools only with --allow-run, and can cancel them", async () => {
    const project = new Starter().withTool();
    agent = await connect(project.folder);
    for (const [tool, args] of Object.entries({ build: {}, play: { script: '' }, test: {} }))
      assert.match(await agent.refusal(tool, args), /was not run.*--allow-run/);
    assert.ok(!readdirSync(project.folder).includes('made.inc'));
    await agent.client.close();

    agent = await connect(project.folder, ['--allow-run']);
    await project.cancelTool((signal) => agent.call('build', {}, signal));
    assert.match(await agent.ask('play', { target: 'far', script: 'wait 20\nprint @PlayerX' }), /made it.*= 133/s);
  });

  it('gets an answer at the time limit', async () => {
    const project = new Starter();
    agent = await connect(project.folder, ['--time-limit', '0.5']);
    assert.match(await agent.refusal('play', { script: 'wait 1000000' }), /limit of 0.5 seconds/);
  });
});
