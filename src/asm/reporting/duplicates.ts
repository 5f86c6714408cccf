import type { Unit } from '../assembling/unit';
import type { Site } from '../syntax/cursor';

export function reportDuplicate(unit: Unit, what: string, name: string, site: Site, first: Site | undefined): void {
  const remedy =
    what !== 'label'
      ? "Rename one, or change a definition's value with '.redefine'."
      : site.call?.macro !== undefined && first?.source === site.source && first.at === site.at
        ? "Each call of the macro defines it again: put '\\@' in its name, or make the macro 'isolated'."
        : "Rename one, or start it with '@' to make it a child of the label before it.";
  unit.build.countSteps(50);
  unit.build.reporter.error({
    code: `duplicate-${what}`,
    message: `'${name}' is already defined.`,
    remedy,
    site,
    related: first && [{ message: `'${name}' is first defined here.`, site: first }],
  });
}

/** Only a warning, because WLA-DX allowed this before 10.6. */
export function warnOfSharedName(unit: Unit, name: string, site: Site, other: Site): void {
  unit.build.countSteps(50);
  unit.build.reporter.warning({
    code: 'label-and-definition',
    message: `'${name}' is both a label and a definition; the definition is used.`,
    remedy: 'Rename one of them.',
    site,
    related: [{ message: 'The other is here.', site: other }],
  });
}
