import type { ComponentChildren, VNode } from 'preact';

export function Icon({ name }: { name: string }): VNode {
  return <span class={`codicon codicon-${name}`} aria-hidden="true" />;
}

interface ActionProps {
  label: string;
  icon?: string;
  /** For a button that is on or off. */
  pressed?: boolean;
  disabled?: boolean;
  onClick(): void;
  children?: ComponentChildren;
}

/** A toolbar button. A click leaves the focus where it was, so that Enter and the arrows still reach the game. */
export function Action({ label, icon, pressed, disabled, onClick, children }: ActionProps): VNode {
  return (
    <button
      type="button"
      class="action"
      title={label}
      aria-label={label}
      aria-pressed={pressed}
      disabled={disabled}
      onMouseDown={(event) => {
        event.preventDefault();
        window.focus();
      }}
      onClick={onClick}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

/** Names the game that a view shows, and lets the user choose another. */
export function GameName({ name, onClick }: { name: string; onClick(): void }): VNode {
  return (
    <Action label={`Game: ${name}`} icon="game" onClick={onClick}>
      <span class="game-name truncate">{name}</span>
      <Icon name="chevron-down" />
    </Action>
  );
}

/** What a view shows while it has nothing else to show. */
export function Idle({ icon, children }: { icon: string; children: ComponentChildren }): VNode {
  return (
    <div class="idle column muted">
      <Icon name={icon} />
      {children}
    </div>
  );
}
