import { attempt, orUndefined, UserError } from '../../base/errors';
import { formatNumber, plural } from '../../base/format';
import { getOrCreate } from '../../base/lists';
import type { Context, Term } from '../../debugger/expression/term';
import type { Item } from '../../debugger/inspect/item';
import { compileLive, liveItem } from '../../debugger/inspect/live-terms';
import { childId, type LiveList, type LiveRow, partsOfShape, SHAPE_COLOURS } from '../live-messages';

const MAX_ELEMENTS = 64;
const MAX_ROWS = 500;
const SHAPE_PARTS = ['x', 'y', 'width', 'height'];

export interface Shape {
  colour: number;
  /** x and y, and for a box its width and height. */
  values: number[];
}

/** The members that say where a structure is, as a shape. */
function positionOf({ children, length }: Item): string | undefined {
  const members = length === undefined ? (children?.(0, Infinity) ?? []) : [];
  const [x, y, width, height] = [/^x$/i, /^y$/i, /^w(idth)?$/i, /^h(eight)?$/i].map(
    (pattern) => members.find(({ name, children }) => pattern.test(name) && !children)?.expression,
  );
  return x && y ? [x, y, ...(width && height ? [width, height] : [])].join(', ') : undefined;
}

/** Reads a list's expressions on one console. Each is compiled once. */
export class LiveRows {
  private readonly terms = new Map<string, Term | UserError>();
  /** Looking for the name that was meant is slow, so an unknown one is reported from here. */
  private readonly unknown = new Map<string, UserError | undefined>();

  constructor(
    private readonly context: Context,
    private readonly list: LiveList,
  ) {}

  get rows(): LiveRow[] {
    const rows: LiveRow[] = [];
    for (const expression of this.list.expressions) {
      if (partsOfShape(expression).length > 1) this.addShape(rows, expression);
      else this.addExpression(rows, expression, expression, expression);
    }
    return rows;
  }

  get shapes(): Shape[] {
    return this.shapeExpressions.flatMap((expression, index) => {
      const values = this.list.hidden.includes(expression) ? undefined : orUndefined(() => this.valuesOf(expression));
      return values ? { colour: index % SHAPE_COLOURS, values } : [];
    });
  }

  /** NaN if it has no value now. */
  read(expression: string): number {
    const term = this.termOf(expression);
    return term instanceof UserError ? NaN : (orUndefined(term.value) ?? NaN);
  }

  /** A value of this expression as the row `id` shows it. */
  shownAs(id: string, expression: string): (value: number) => number {
    const limit = this.list.signed.includes(id) ? 256 ** (this.unsignedSize(expression) ?? Infinity) : Infinity;
    return (value) => (value >= limit / 2 ? value - limit : value);
  }

  private get shapeExpressions(): string[] {
    return this.list.expressions.filter((expression) => partsOfShape(expression).length > 1);
  }

  private termOf(expression: string): Term | UserError {
    return getOrCreate(this.terms, expression, () => attempt(() => compileLive(expression, this.context)));
  }

  private unsignedSize(expression: string): number | undefined {
    const term = this.termOf(expression);
    if (term instanceof UserError || (term.size ?? Infinity) > 2) return undefined;
    return term.type?.kind === 'number' && (term.type.signed || term.type.pointsTo) ? undefined : term.size;
  }

  private valuesOf(shape: string): number[] {
    const parts = partsOfShape(shape);
    if (parts.length !== 2 && parts.length !== 4)
      throw new UserError('Give x, y for a point, or x, y, width, height for a box.');
    return parts.map((part, index) => {
      const term = this.termOf(part);
      if (term instanceof UserError) throw term;
      return Math.round(this.shownAs(childId(shape, SHAPE_PARTS[index]), part)(term.value()));
    });
  }

  private addShape(rows: LiveRow[], id: string): void {
    const row = { id, name: id, expression: id, shape: this.shapeExpressions.indexOf(id) % SHAPE_COLOURS };
    const values = attempt(() => this.valuesOf(id));
    if (values instanceof UserError) return void rows.push({ ...row, value: '', problem: values.message });
    const parts: LiveRow[] = [];
    partsOfShape(id).forEach((part, at) =>
      this.addExpression(parts, childId(id, SHAPE_PARTS[at]), SHAPE_PARTS[at], part),
    );
    const problem = parts.find((part) => part.problem)?.problem;
    rows.push({ ...row, value: values.join(', '), hasChildren: true, problem });
    if (this.list.expanded.includes(id)) rows.push(...parts);
  }

  private addExpression(rows: LiveRow[], id: string, name: string, expression: string): void {
    const item = this.unknown.get(expression) ?? attempt(() => liveItem(expression, this.context));
    if (!(item instanceof UserError)) return this.addItem(rows, id, { ...item, name, expression });
    if (this.termOf(expression) instanceof UserError && /is not defined/.test(item.message))
      this.unknown.set(expression, item);
    rows.push({ id, name, expression, value: '', problem: item.message });
  }

  private addItem(rows: LiveRow[], id: string, item: Item & { warning?: string }): void {
    const { name, type, expression = name, children, length = 0 } = item;
    const number = this.read(expression);
    const size = this.unsignedSize(expression);
    const isSigned = size !== undefined && this.list.signed.includes(id);
    rows.push({
      ...{ id, name, expression, type, problem: item.warning },
      value: isSigned ? formatNumber(this.shownAs(id, expression)(number), size) : item.value,
      hasChildren: !!children,
      isNumber: !(this.termOf(expression) instanceof UserError),
      maySign: size !== undefined,
      isEditable: !!item.assign,
      position: orUndefined(() => positionOf(item)),
    });
    if (!children || !this.list.expanded.includes(id)) return;
    const parts = orUndefined(() => children(0, MAX_ELEMENTS)) ?? [];
    const shown = parts.slice(0, Math.max(0, MAX_ROWS - rows.length));
    for (const part of shown) this.addItem(rows, childId(id, part.name), part);
    const left = Math.max(length, parts.length) - shown.length;
    const value = `${plural(left, 'more part')}: add those that you need by name`;
    if (left > 0) rows.push({ id: childId(id, '…'), name: '…', expression: '', value });
  }
}
