import { McpError, type Resource, type TextResourceContents } from '@modelcontextprotocol/sdk/types.js';
import { quoted } from '../base/format';
import { basename } from '../base/paths';
import type { Host } from '../host/host';

const PREFIX = 'mode4://manual/';
const mimeType = 'text/markdown';
/** The protocol's code. */
const RESOURCE_NOT_FOUND = -32002;
/** These are about working on Mode 4 itself. */
const LEFT_OUT = ['architecture.md', 'development.md'];

/** The padding that aligns a table is a third of some pages, and means nothing to an agent. */
const withoutPadding = (page: string): string =>
  page.replace(/^\|.*/gm, (row) => row.replace(/ {2,}\|/g, ' |').replace(/-{4,} \|/g, '--- |'));

/** The pages of the manual, as resources. */
export class Manual {
  constructor(
    private readonly host: Host,
    readonly folder: string,
  ) {}

  list(): Resource[] {
    return this.pages().map(({ uri, name, text }) => {
      const title = /^# (.*)/.exec(text)?.[1];
      const headings = text.match(/(?<=^## ).*/gm) ?? [];
      return { uri, name, title, description: `${title}. ${headings.join('; ')}`.trim(), mimeType };
    });
  }

  read(uri: string): TextResourceContents {
    const page = this.pages().find((each) => each.uri === uri.split('#')[0]);
    if (!page) throw new McpError(RESOURCE_NOT_FOUND, `The manual has no page ${quoted(uri)}.`);
    return { uri, mimeType, text: withoutPadding(page.text) };
  }

  private pages(): { uri: string; name: string; text: string }[] {
    const { files } = this.host;
    return files.list(this.folder, 'file').flatMap((path) => {
      const name = basename(path);
      if (!name.endsWith('.md') || LEFT_OUT.includes(name)) return [];
      return { uri: PREFIX + name, name, text: files.tryReadText(path) ?? '' };
    });
  }
}
