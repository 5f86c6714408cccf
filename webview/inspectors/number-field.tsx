import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { hex } from '../../src/base/format';
import { parseNumber } from './describe';

interface NumberFieldProps {
  label: string;
  value: number | undefined;
  max: number;
  /** Shown in hex with this many digits; else in decimal. */
  digits?: number;
  onChange(value: number): void;
  /** For a field that may be left empty: what that means, and what to do then. */
  empty?: { text: string; onChange(): void };
}

/** Enter or blur commits the value, Escape cancels, and Up and Down step it. */
export function NumberField({ label, value, max, digits, onChange, empty }: NumberFieldProps): VNode {
  const [draft, setDraft] = useState<string>();
  const typed = draft === undefined ? value : parseNumber(draft);
  const blank = empty !== undefined && (draft?.trim() ?? '') === '';
  const valid = typed !== undefined && typed <= max;

  function commit(): void {
    if (draft !== undefined && blank) empty.onChange();
    else if (draft !== undefined && valid) onChange(typed);
    setDraft(undefined);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (step !== undefined) {
      setDraft(undefined);
      onChange(Math.max(0, Math.min(max, (typed ?? -step) + step)));
    } else if (event.key === 'Enter' && (valid || blank)) commit();
    else if (event.key === 'Escape' && draft !== undefined) setDraft(undefined);
    else return;
    event.preventDefault();
  }

  return (
    <label class="number-field">
      {label}
      <input
        class="field"
        type="text"
        spellcheck={false}
        title={`From 0 to ${max} (${hex(max, 1)})`}
        placeholder={empty?.text}
        aria-invalid={!valid && !blank}
        value={draft ?? (value === undefined ? '' : digits ? hex(value, digits) : value)}
        onInput={(event) => setDraft(event.currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={commit}
      />
    </label>
  );
}
