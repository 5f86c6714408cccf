import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import * as v from 'valibot';
import { INSPECTOR_TITLES, type TabName } from '../../src/views/inspector-messages';
import type { Control } from '../../src/views/screen-messages';
import { usePersistedState } from '../common/host';
import { Action, Icon } from '../common/widgets';
import { host } from '../screen/host';
import { useInspectorState } from './context';

interface SectionProps {
  name: TabName;
  initiallyOpen?: boolean;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

/** A pane like those of the side bar. It gets updates while it is open and scrolled into view. */
export function Section({ name, initiallyOpen = false, actions, children }: SectionProps): VNode {
  const { setVisible, inTab } = useInspectorState();
  const [chosen, setOpen] = usePersistedState(`${name}.open`, v.optional(v.boolean()), undefined);
  const open = inTab || (chosen ?? initiallyOpen);
  const title = INSPECTOR_TITLES[name];
  const section = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    if (!open || !section.current) return undefined;
    const observer = new IntersectionObserver((entries) => setVisible(name, entries.at(-1)?.isIntersecting ?? false));
    observer.observe(section.current);
    return () => {
      observer.disconnect();
      setVisible(name, false);
    };
  }, [open]);
  return (
    <section ref={section} class={`inspector ${name}`} aria-label={title}>
      <header class="wrap-row">
        {inTab ? (
          <strong class="twistie">{title}</strong>
        ) : (
          <button
            type="button"
            class="twistie"
            aria-expanded={open}
            onMouseDown={(event) => event.preventDefault()}
            onClick={() => setOpen(!open)}
          >
            <Icon name={open ? 'chevron-down' : 'chevron-right'} />
            {title}
          </button>
        )}
        {open && actions}
        {!inTab && <TabButton inspector={name} onClick={() => setOpen(false)} />}
      </header>
      {open && <div class="body">{children}</div>}
    </section>
  );
}

export function TabButton({ inspector, onClick }: { inspector: TabName; onClick?(): void }): VNode {
  const open = (): void => {
    host.send({ kind: 'openTab', inspector });
    onClick?.();
  };
  return <Action label={`Open ${INSPECTOR_TITLES[inspector]} in a Tab`} icon="link-external" onClick={open} />;
}

/** Text in a section's header. */
export function Note({ title, children }: { title?: string; children: ComponentChildren }): VNode {
  return (
    <span class="note truncate muted" title={title}>
      {children}
    </span>
  );
}

/** A persisted on/off state, and its toggle button. */
export function useToggle(key: string, text: string, label: string, initial = false): [on: boolean, button: VNode] {
  const [on, setOn] = usePersistedState(key, v.boolean(), initial);
  return [
    on,
    <Action key={key} label={label} pressed={on} onClick={() => setOn(!on)}>
      {text}
    </Action>,
  ];
}

export function ExportButton({ control, label, text }: { control: Control; label: string; text?: string }): VNode {
  const { palette, line } = useInspectorState();
  return (
    <Action
      label={label}
      icon="desktop-download"
      onClick={() => host.send({ kind: 'control', control, options: { palette, line } })}
    >
      {text}
    </Action>
  );
}
