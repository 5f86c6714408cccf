// What `mode4 run` puts on standard output: text as it comes, or one JSON object at the end.
import type { Diagnostic } from '../base/diagnostic';
import type { Finding } from '../debugger/checks/findings';
import type { ProfileSummary } from '../debugger/profile/profile-summary';
import { listenToErrors, print } from './terminal';

/** Characters of each of `printed` and `messages`, so that a long run cannot fill the memory. */
const MAX_KEPT = 16 << 20;

class KeptText {
  text = '';
  isCut = false;

  add(text: string): void {
    this.isCut ||= this.text.length + text.length > MAX_KEPT;
    if (!this.isCut) this.text += text;
  }

  get lines(): string[] {
    return this.text === '' ? [] : this.text.replace(/\n$/, '').split('\n');
  }
}

function asJson({ code, message, remedy, span: { file, line, column }, notes = [] }: Diagnostic): object {
  const places = notes.map((note) => ({ message: note.message, file: note.span.file, line: note.span.line }));
  return { code, message, remedy, file, line, column, notes: places };
}

export class RunReport {
  frames = 0;
  /** With its seed, if it was random. */
  powerOn?: string;
  findings: Finding[] = [];
  profile?: ProfileSummary;
  private readonly printed = new KeptText();
  private readonly messages = new KeptText();
  private readonly failures: Diagnostic[] = [];
  private isMidLine = false;

  constructor(readonly isJson: boolean) {
    if (isJson) listenToErrors((error) => this.failures.push(error));
  }

  /** What the program prints. */
  addMessage(text: string): void {
    if (this.isJson) return this.messages.add(text);
    print(text);
    this.isMidLine = !text.endsWith('\n');
  }

  /** What the script prints, or a report. It begins on a line of its own. */
  addLines(text: string): void {
    if (this.isJson) return this.printed.add(text);
    print(this.isMidLine ? `\n${text}` : text);
    this.isMidLine = false;
  }

  finish(): void {
    if (!this.isJson) return;
    const { frames, powerOn, printed, messages, profile } = this;
    const findings = this.findings.map((finding) => ({ ...asJson(finding), count: finding.count }));
    const failures = this.failures.map(asJson);
    const truncated = printed.isCut || messages.isCut || undefined;
    const json = JSON.stringify({
      version: 1,
      frames,
      powerOn,
      printed: printed.lines,
      messages: messages.lines,
      findings,
      failures,
      profile,
      truncated,
    });
    // JSON allows these control characters in a string, but a terminal must not get them.
    print(`${json.replace(/[\x7f-\x9f]/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`)}\n`);
  }
}
