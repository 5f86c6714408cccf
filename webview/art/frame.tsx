// The parts that every asset's page has.
import type { VNode } from 'preact';
import type { Count, Finding } from '../../src/views/art-messages';
import { Action, Icon } from '../common/widgets';

export function Counts({ counts }: { counts: Count[] }): VNode {
  return (
    <dl class="counts">
      {counts.map(({ name, value, note }) => (
        <div key={name} data-count={name}>
          <dt class="muted">{name}</dt>
          <dd class="value">{value}</dd>
          <dd class="muted">{note}</dd>
        </div>
      ))}
    </dl>
  );
}

interface FindingsProps {
  findings: Pick<Finding, 'severity' | 'text' | 'at'>[];
  /** The index of the one whose place is marked. */
  chosen?: number;
  onChoose?(index: number): void;
}

export function Findings({ findings, chosen, onChoose }: FindingsProps): VNode {
  return (
    <div class="findings" aria-live="polite">
      {findings.map((finding, index) => (
        <button
          type="button"
          key={finding.text}
          class={`finding ${finding.severity}`}
          aria-pressed={index === chosen}
          title={finding.at && 'Show its place'}
          onClick={() => onChoose?.(index)}
        >
          <Icon name={finding.severity} />
          <span>{finding.text}</span>
        </button>
      ))}
    </div>
  );
}

export function IncludeLines({ lines, onCopy }: { lines: string; onCopy(): void }): VNode {
  return (
    <section class="include-lines">
      <header class="wrap-row">
        <h2>Lines to include</h2>
        <Action label="Copy the Lines" icon="copy" onClick={onCopy} />
      </header>
      <pre tabIndex={0}>{lines}</pre>
    </section>
  );
}
