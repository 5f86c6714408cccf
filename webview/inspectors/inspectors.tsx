import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { between, flag } from '../../src/adapter/views/check-messages';
import type { Inspections, InspectorName } from '../../src/adapter/views/inspector-messages';
import type { Size } from '../common/hooks';
import { useRemembered } from '../common/host';
import { Icon } from '../common/widgets';
import { host } from '../screen/host';
import { PalettesView } from './palettes';
import { PaletteChoice, TilesView } from './tiles';

const MARGINS = 8;

interface SectionProps {
  name: InspectorName;
  title: string;
  actions?: ComponentChildren;
  onVisible(name: InspectorName, visible: boolean): void;
  children: ComponentChildren;
}

/** A pane like those of the side bar. It counts as visible while it is open and scrolled into view. */
function Section({ name, title, actions, onVisible, children }: SectionProps): VNode {
  const [open, setOpen] = useRemembered(`${name}.open`, flag, true);
  const section = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    if (!open || !section.current) return undefined;
    const observer = new IntersectionObserver((entries) => onVisible(name, entries.at(-1)?.isIntersecting ?? false));
    observer.observe(section.current);
    return () => {
      observer.disconnect();
      onVisible(name, false);
    };
  }, [open]);
  return (
    <section ref={section} class={`inspector ${name}`} aria-label={title}>
      <header>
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
        {open && actions}
      </header>
      {open && <div class="body">{children}</div>}
    </section>
  );
}

interface InspectorsProps {
  room: Size;
  onVisible(update: (names: InspectorName[]) => InspectorName[]): void;
}

export function Inspectors({ room, onVisible }: InspectorsProps): VNode {
  const [{ palettes, tiles }, setInspections] = useState<Inspections>({});
  const [palette, setPalette] = useRemembered('tiles.palette', between(0, 1), 0);
  host.useMessages((message) => {
    const changed = message.kind === 'output' && message.inspections;
    if (changed && Object.keys(changed).length > 0) setInspections((old) => ({ ...old, ...changed }));
  });

  const inner = { ...room, width: room.width - MARGINS };
  const setVisible = (name: InspectorName, visible: boolean): void =>
    onVisible((names) => [...names.filter((other) => other !== name), ...(visible ? [name] : [])].sort());
  return (
    <>
      <Section name="palettes" title="Palettes" onVisible={setVisible}>
        {palettes && <PalettesView palettes={palettes} room={inner} />}
      </Section>
      <Section
        name="tiles"
        title="Tiles"
        onVisible={setVisible}
        actions={<PaletteChoice mode={tiles?.mode} palette={palette} onChoose={setPalette} />}
      >
        {tiles && <TilesView tiles={tiles} palette={palette} room={inner} />}
      </Section>
    </>
  );
}
