import type { Edit } from '../edits';
import type { MemoryPlace } from '../memory';

/** A row in a view of the program's state. Its children are made when asked for, from the state at that time. */
export interface Item {
  name: string;
  value: string;
  type?: string;
  /** Gives the same value in a watch. */
  expression?: string;
  /** The memory that it is, or points at. */
  memory?: MemoryPlace;
  /** What a data breakpoint on it watches. */
  range?: string;
  /** How many children an array has. They are then fetched by the page. */
  length?: number;
  /** How many children a scope has, where that can be thousands and is known without making them. */
  namedCount?: number;
  children?: (start: number, count: number) => Item[];
  assign?: (value: number) => Edit[];
}

export function group(name: string, value: string, children: () => Item[]): Item {
  return { name, value, children };
}

/** The indices of an array of `length` that a request for a page of its children means. */
export function pageOf(length: number, start: number, count: number): number[] {
  return Array.from({ length: Math.max(0, Math.min(count, length - start)) }, (_, step) => start + step);
}
