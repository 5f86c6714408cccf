import type { ProfileNode, RoutineCost } from './profile-messages';
import type { Routine } from './routines';
import { getOrCreate } from '../../base/lists';

/** A program that has crashed makes new paths without end. Past this, cycles stay with the caller. */
const MAX_NODES = 20_000;

export class TreeNode {
  self = 0;
  calls = 0;
  readonly children = new Map<Routine, TreeNode>();

  constructor(
    readonly routine: Routine,
    readonly index: number,
    readonly parent?: TreeNode,
  ) {}
}

/** The cycles of each routine, for each path by which it was reached. */
export class CallTree {
  /** Parents come first. */
  private readonly nodes: TreeNode[] = [];
  private readonly roots = new Map<string, TreeNode>();

  root(name: string): TreeNode {
    return getOrCreate(this.roots, name, () => this.add({ name, offset: -1 }));
  }

  child(parent: TreeNode, routine: Routine): TreeNode {
    let child = parent.children.get(routine);
    if (child) return child;
    if (this.nodes.length >= MAX_NODES && parent.parent) return parent;
    parent.children.set(routine, (child = this.add(routine, parent)));
    return child;
  }

  clear(): void {
    for (const node of this.nodes) node.self = node.calls = 0;
  }

  /** Leaves out what took no time. */
  summary(): { nodes: ProfileNode[]; routines: RoutineCost[] } {
    const totals = this.nodes.map(({ self }) => self);
    for (const { parent, index } of this.nodes.toReversed()) if (parent) totals[parent.index] += totals[index];
    const used = this.nodes.filter(({ index }) => totals[index] > 0);
    const costs = new Map<Routine, RoutineCost>();
    for (const node of used.filter(({ parent }) => parent)) {
      const { name, file, line } = node.routine;
      const cost = getOrCreate(costs, node.routine, () => ({ name, file, line, self: 0, total: 0, calls: 0 }));
      cost.self += node.self;
      cost.calls += node.calls;
      if (!isRecursive(node)) cost.total += totals[node.index];
    }
    const ranked = [...costs].sort(([, a], [, b]) => b.self - a.self || b.total - a.total);
    const routineIndex = new Map(ranked.map(([routine], index) => [routine, index]));
    const nodeIndex = new Map<TreeNode | undefined, number>(used.map((node, index) => [node, index]));
    const nodes = used.map(({ routine, parent, self, calls, index }): ProfileNode => {
      const place = { parent: nodeIndex.get(parent) ?? -1, routine: routineIndex.get(routine) ?? -1 };
      return { ...place, name: routine.name, self, total: totals[index], calls };
    });
    return { nodes, routines: ranked.map(([, cost]) => cost) };
  }

  private add(routine: Routine, parent?: TreeNode): TreeNode {
    const node = new TreeNode(routine, this.nodes.length, parent);
    this.nodes.push(node);
    return node;
  }
}

function isRecursive({ routine, parent }: TreeNode): boolean {
  for (let node = parent; node; node = node.parent) if (node.routine === routine) return true;
  return false;
}
