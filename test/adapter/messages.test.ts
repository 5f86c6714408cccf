import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { debug } from './support/client';

async function printedBy(source: string) {
  const client = await debug(`${source}\n  ld b,b`);
  await client.go('configurationDone');
  return client;
}

const CONSOLE_ON = '  ld a,$AF\n  out ($3E),a\n';
const sdsc = (bytes: string) =>
  `  ld hl,text\n  ld bc,(after-text)*256+$FD\n  otir ;@out\n  jr after\ntext: .db ${bytes}\nafter:`;

describe("the program's messages", () => {
  it('after ld d,d have expressions, and come with their line', async () => {
    const client = await printedBy(
      '  ld a,42\n  ld d,d ;@message\n  jr +\n.dw $6464,0\n.db "a is %a%, 100%% or %so%"\n+',
    );
    assert.equal(client.printed, 'a is $2A (42), 100% or %so%\n');
    assert.equal(client.bodies('output').at(-1).line, client.mark('message').line);
  });

  it("can be devkitSMS's printf", async () => {
    const client = await printedBy(`  ld hl,format
  ld de,values
  call print
  jr +
print:
  ld d,d
  ret
  nop
.dw $6464,$0200
format: .db "%d %u %04X|%-3s|%c %ld%%",10,0
values: .dw -2,-2,$BE,name,65,0,-1
name: .db "ab",0
+`);
    assert.equal(client.printed, '-2 65534 00BE|ab |A -65536%\n');
  });

  it('are not made of a plain ld d,d', async () => assert.equal((await printedBy('  ld d,d\n  nop')).printed, ''));

  it('on the SDSC console number F as 6 and A as 7', async () => {
    const text = '"%2Xpr",7," %2Xpr",6,10';
    const client = await printedBy(
      `${CONSOLE_ON}  ld hl,text\n  ld bc,(end-text)*256+$FD\n  ld a,$AA\n  otir\n  jr end\ntext: .db ${text}\nend:`,
    );
    assert.match(client.printed, /^AA (?!AA)\w\w\n$/);
  });

  it('on the SDSC console are formatted from memory and registers', async () => {
    const text = '"%3dmb",0,$C0," %Xmw",0,$C0," %8bvr",1," %upr",2," %smb",2,$C0," 5%%",10';
    const client = await printedBy(
      `${CONSOLE_ON}  ld hl,$12FE\n  ld ($C000),hl\n  ld hl,$0041\n  ld ($C002),hl\n  ld d,7\n${sdsc(text)}`,
    );
    assert.equal(client.printed, ' -2 12FE 10100000 7 A 5%\n');
    assert.equal(client.bodies('output').at(-1).line, client.mark('out').line);
  });

  it('need the SDSC console to be on', async () => assert.equal((await printedBy(sdsc('"hi",10'))).printed, ''));

  it('can suspend it, but not with the parameter of another command', async () => {
    const command = (byte: number) => `  ld a,${byte}\n  out ($FC),a\n`;
    const client = await printedBy(`${CONSOLE_ON}${command(3)}${command(1)}${command(1)}  nop ;@suspended`);
    assert.equal(await client.at(), 'suspended');
  });
});
