import type { VNode } from 'preact';
import { useInspection } from './context';
import { Section } from './section';

/** Most fields are single bits, for which `$01 (1)` is noise. */
const withoutNeedlessHex = (value: string): string => value.replace(/^\$0\d \((\d)\)/, '$1');

export function Registers(): VNode {
  const rows = useInspection('registers');
  return (
    <Section name="registers">
      <table>
        <tbody>
          {rows?.map(({ name, value, children }) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td>
                <code class="whole">{value}</code>
                {children?.map((child) => (
                  <span key={child.name} class="muted">
                    {child.name} <code>{withoutNeedlessHex(child.value)}</code>
                  </span>
                ))}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </Section>
  );
}
