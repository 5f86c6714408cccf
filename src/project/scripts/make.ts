import { addTo } from '../../base/lists';
import { basename, posix } from '../../base/paths';
import { MakeVariables, splitOutside, stemIn, withStem, words } from './make-variables';
import { Shell } from './shell';
import { Work, type Transcript } from './transcript';

interface Rule {
  targets: string[];
  /** The middle part of `targets: %.o: %.asm`. */
  pattern?: string;
  prerequisites: string[];
  recipe: string[];
}

type Assignment = [name: string, operator: string, value: string];

const ASSIGNMENT = /^(?:(?:export|override)\s+)?([^\s:=+?]+)\s*(:*=|\+=|\?=)\s*(.*)$/s;
const CONDITIONAL = /^(else\s+)?(ifn?eq|ifn?def)\b\s*(.*)$|^(else|endif)$/;
/** A command that calls no tool of WLA-DX, writes no file and brings in no script leaves nothing in the transcript. */
const RELEVANT_COMMAND = /wla|[>$`]|(^|[\s;&(])(\.|source)\s/i;

/** Follows a Makefile as if nothing had been built yet: its default goal first, then its other targets. */
export class Make {
  private readonly variables: MakeVariables;
  private readonly rulesByTarget = new Map<string, Rule[]>();
  /** Those with `%` in a target. */
  private readonly patternRules: Rule[] = [];
  private readonly overrides: Assignment[];
  private readonly targetAssignments: { target: string; assignment: Assignment }[] = [];

  constructor(
    private readonly transcript: Transcript,
    private readonly script: string,
    private readonly folder: string,
    /** Those of a call from another script: goals, and assignments that win over the Makefile's. */
    private readonly args?: string[],
  ) {
    this.variables = new MakeVariables(transcript, this.folder);
    this.variables.setLiteral('MAKE', 'make');
    this.variables.setLiteral('RM', 'rm -f');
    this.overrides = (args ?? []).map(assignmentIn).filter((each) => each !== undefined);
    for (const assignment of this.overrides) this.variables.assign(...assignment);
    this.variables.setLiteral('CURDIR', this.folder);
    this.variables.setLiteral('PWD', this.folder);
    this.variables.setLiteral('MAKEFILE_LIST', basename(script));
  }

  follow(text: string): void {
    this.read(text);
    const goals = [...this.rulesByTarget.keys()].filter((name) => !/^\.[A-Z]|%/.test(name));
    const [first = goals[0]] = words(this.variables.expand('$(.DEFAULT_GOAL)'));
    const made = new Set<string>();
    const asked = this.args?.filter((arg) => !/^-|=|^\d+$/.test(arg));
    const wanted = asked?.length ? asked : [first, ...(asked ? [] : goals)];
    for (const goal of wanted) if (goal && !made.has(goal)) this.make(goal, this.variables, made);
  }

  private read(text: string): void {
    /** For each open conditional: whether we are in its chosen branch, and whether one has been chosen. */
    const branches: { active: boolean; chosen: boolean }[] = [];
    // In a command that runs over several lines, the shell ends a comment with its line.
    const lines = text
      .replace(/(?<=;[ \t]*\\\n)(?:\t[ \t]*#.*\\\n)+/g, '')
      .replace(/\\\n[ \t]*/g, ' ')
      .split('\n');
    let rule: Rule | undefined;
    for (let at = 0; at < lines.length; at++) {
      const line = lines[at].replace(/(?<!\\)#.*/, '').trim();
      const conditional = CONDITIONAL.exec(line);
      if (conditional) {
        const [, elseIf, test, operands, bare] = conditional;
        const chosen = ((elseIf ?? bare) ? branches.pop()?.chosen : false) ?? false;
        const active = !chosen && (!test || this.holds(test, operands));
        if (bare !== 'endif') branches.push({ active, chosen: chosen || active });
      } else if (line === '' || branches.some((branch) => !branch.active)) {
        continue;
      } else if (rule && lines[at].startsWith('\t')) {
        rule.recipe.push(lines[at]);
      } else if (/^define\s/.test(line)) {
        const body: string[] = [];
        while (++at < lines.length && lines[at].trim() !== 'endef') body.push(lines[at]);
        this.variables.assign(words(line)[1], '=', body.join('\n'));
      } else {
        rule = this.transcript.step(() => this.readStatement(line));
      }
    }
  }

  private holds(test: string, operands: string): boolean {
    if (test.endsWith('def')) return !!this.variables.raw(this.variables.expand(operands)) === (test === 'ifdef');
    const sides = operands.startsWith('(') ? splitOutside(operands.slice(1, -1), ',') : operands.split(/["']\s+["']/);
    const [left, right] = sides.map((side) => this.variables.expand(side).replace(/["']/g, '').trim());
    return (left === right) === (test === 'ifeq');
  }

  private readStatement(line: string): Rule | undefined {
    const assignment = assignmentIn(line);
    if (assignment && this.overrides.some(([name]) => name === assignment[0])) return undefined;
    if (assignment) return void this.variables.assign(...assignment);
    const searched = /^vpath\s+\S+\s+(.*)$/.exec(line);
    if (searched) return void this.variables.assign('VPATH', '+=', searched[1]);
    const included = /^[-s]?include\s+(.*)$/.exec(line);
    if (included) {
      for (const name of words(this.variables.expand(included[1]))) {
        this.read(this.transcript.include(this.folder, name));
      }
      return undefined;
    }

    const [head, ...recipe] = splitOutside(line, ';');
    const [left, ...right] = splitOutside(head.replace('::', ':'), ':');
    if (right.length === 0) return undefined;
    // The suffix rule `.asm.o:` is the pattern rule `%.o: %.asm`.
    const suffixes = /^(\.\w+)(\.o|\.lib|\.rel)$/.exec(left.trim());
    const targets = suffixes ? [`%${suffixes[2]}`] : this.namesIn(left);
    const own = assignmentIn(right.join(':').trim());
    if (own) return void this.targetAssignments.push(...targets.map((target) => ({ target, assignment: own })));
    const prerequisites = suffixes ? [`%${suffixes[1]}`] : this.namesIn(right[right.length - 1]);
    const pattern = right.length > 1 ? this.namesIn(right[0])[0] : undefined;
    const rule = { targets, pattern, prerequisites, recipe: recipe.length > 0 ? [recipe.join(';')] : [] };
    for (const target of new Set(targets)) addTo(this.rulesByTarget, target, rule);
    if (targets.some((target) => target.includes('%'))) this.patternRules.push(rule);
    return rule;
  }

  private namesIn(text: string): string[] {
    // An escaped space is a part of a name.
    return words(this.variables.expand(text).replaceAll('\\ ', '\0')).map((name) =>
      name.replaceAll('\0', ' ').replace(/^\.\//, ''),
    );
  }

  private make(target: string, outer: MakeVariables, outerMade: Set<string>): void {
    if (outerMade.has(target)) return;
    outerMade.add(target);
    this.transcript.spend((this.targetAssignments.length + this.patternRules.length) * Work.Step);
    const own = this.targetAssignments.filter((entry) => stemIn(entry.target, target) !== undefined);
    const scope = own.length > 0 ? outer.inner() : outer;
    for (const { assignment } of own) scope.assign(...assignment);
    // With other variables, the same files come out as another variant.
    const made = own.length > 0 ? new Set([target]) : outerMade;

    const explicit = this.rulesByTarget.get(target) ?? [];
    const chosen = explicit.findLast((rule) => rule.recipe.length > 0) ?? this.patternRuleFor(target);
    const stem = stemIn(chosen?.pattern ?? chosen?.targets.find((name) => name.includes('%')) ?? '', target);
    const listed = [...new Set([...(chosen ? [chosen] : []), ...explicit])].map((rule) => rule.prerequisites);
    const filled = listed.map((names) => names.map((name) => this.located(withStem(name, stem ?? ''))));
    for (const name of filled.flat()) this.transcript.step(() => this.make(name, scope, made));
    if (made !== outerMade) for (const name of made) outerMade.add(name);

    if (!chosen?.recipe.length) return;
    this.transcript.spend(10 * Work.Step);
    const inputs = filled.flatMap((names) => (names.includes('|') ? names.slice(0, names.indexOf('|')) : names));
    const automatic = scope.inner();
    const values = { '@': target, '<': inputs[0] ?? '', '*': stem ?? target.replace(/\.[^./]*$/, '') };
    for (const [name, value] of Object.entries(values)) {
      automatic.setLiteral(name, value);
      automatic.setLiteral(`${name}D`, posix.dirname(value));
      automatic.setLiteral(`${name}F`, posix.basename(value));
    }
    for (const name of '^+?') automatic.setLiteral(name, [...new Set(inputs)].join(' '));
    const rule = { target, prerequisites: inputs, commands: '', folder: this.folder };
    this.transcript.rules.push(rule);
    this.transcript.currentRule = rule;
    for (const line of chosen.recipe) {
      const commands = automatic.expand(line).replace(/^[ \t@+-]+/gm, '');
      rule.commands += `${commands}\n`;
      if (this.transcript.effects || RELEVANT_COMMAND.test(commands))
        new Shell(this.transcript, this.script, this.folder).follow(commands);
    }
    this.transcript.currentRule = undefined;
  }

  /** A prerequisite's path, when it is in one of the folders of VPATH. */
  private located(name: string): string {
    const folders = words(this.variables.expand('$(VPATH)').replaceAll(':', ' '));
    if (folders.length === 0) return name;
    this.transcript.spend(folders.length * 5 * Work.Step);
    const paths = [name, ...folders.map((folder) => posix.join(folder, name))];
    return paths.find((path) => this.transcript.find(this.folder, path)) ?? name;
  }

  private patternRuleFor(target: string): Rule | undefined {
    const canBeMade = (name: string): boolean =>
      !!this.transcript.find(this.folder, this.located(name)) ||
      this.rulesByTarget.has(name) ||
      this.patternRules.some((rule) =>
        this.transcript.step(() => rule.targets.some((other) => stemIn(other, name) !== undefined)),
      );
    return this.patternRules.find(({ targets, prerequisites, recipe }) => {
      const stem = stemIn(targets.find((name) => name.includes('%')) ?? '', target);
      const patterned = prerequisites.filter((name) => name.includes('%'));
      return stem !== undefined && recipe.length > 0 && patterned.every((name) => canBeMade(withStem(name, stem)));
    });
  }
}

const assignmentIn = (line: string): Assignment | undefined =>
  ASSIGNMENT.exec(line)?.slice(1) as Assignment | undefined;
