import type { VNode } from 'preact';
import { useInspection } from './context';
import { Section } from './section';

export function Registers(): VNode {
  const rows = useInspection('registers');
  return (
    <Section name="registers" title="VDP Registers">
      <table>
        <tbody>
          {rows?.map(({ name, value, children }) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td>
                <code>{value}</code>
                {children?.map((child) => (
                  <span key={child.name} class="field-value">
                    {child.name} <code>{child.value}</code>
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
