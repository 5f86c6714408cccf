import { Machine } from '../../core/machine';
import type { DataType } from '../../symbols/debug-data';
import type { Place } from '../../symbols/debug-info';
import { applyEdit, numberEdits, registerEdit, type Edit } from '../edits';
import type { Timeline } from '../history/timeline';
import { memoryOf, readNumber } from '../memory';
import { POINTER_PAIRS, readRegister } from '../registers';
import { UnsafePatch, type Rebuild } from './relocation';

/** Something that could hold an address. Only a register or a word on the stack can be given another. */
interface Holder {
  name: string;
  value: number;
  assign?: (value: number) => Edit[];
}

/** The stack is taken to reach no further than this from SP. */
const STACK_BYTES = 256;
const TRIAL_FRAMES = 8;

function wordOffsets(type: DataType | undefined, at: number): number[] {
  if (type?.kind === 'struct') return type.fields.flatMap((field) => wordOffsets(field.type, at + field.offset));
  if (type?.kind !== 'array') return !type || type.size === 2 ? [at] : [];
  return Array.from({ length: type.count }, (_, index) =>
    wordOffsets(type.element, at + index * type.element.size),
  ).flat();
}

function stackTop({ machine, stack }: Timeline): number {
  const { sp } = machine.cpu.state;
  return Math.min(stack.calls[0]?.slot ?? sp, sp + STACK_BYTES);
}

/** Return addresses are dealt with apart. */
function holders(timeline: Timeline, variables: Place[]): Holder[] {
  const { machine, stack } = timeline;
  const found = POINTER_PAIRS.map((name): Holder => ({
    name: name.toUpperCase(),
    value: readRegister(machine, name),
    assign: (value) => [registerEdit(name, value)],
  }));
  for (const place of variables) {
    const { space, offset } = memoryOf(place);
    for (const at of wordOffsets(place.type, offset))
      found.push({ name: place.name, value: readNumber(machine, { space, offset: at }, 2) });
  }
  for (let offset = machine.cpu.state.sp; offset < stackTop(timeline); offset += 2) {
    if (stack.calls.some(({ slot }) => slot === offset)) continue;
    const word = { space: 'cpu', offset } as const;
    const assign = (value: number): Edit[] => numberEdits(machine, word, 2, value);
    found.push({ name: 'the stack', value: readNumber(machine, word, 2), assign });
  }
  return found;
}

function afterTrial(machine: Machine, edits: Edit[]): Machine {
  const copy = new Machine(machine.config);
  copy.restore(machine.snapshot());
  copy.output = false;
  for (const edit of edits) applyEdit(copy, edit);
  for (let frame = 0; frame < TRIAL_FRAMES; frame++) copy.runFrame();
  return copy;
}

/** Whether the old build plays on in just the same way with these words changed, from each key of `moves` to its value. */
function goesUnnoticed(timeline: Timeline, edits: Edit[], moves: Map<number, number>, variables: Place[]): boolean {
  const [plain, edited] = [[], edits].map((each) => afterTrial(timeline.machine, each));
  const registersAgree = [...POINTER_PAIRS, 'af', 'sp', 'pc'].every((name) => {
    const [was, is] = [readRegister(plain, name), readRegister(edited, name)];
    return is === was || is === moves.get(was);
  });
  const isStack = (offset: number): boolean =>
    ((stackTop(timeline) - offset) & (plain.memory('ram').length - 1)) <= STACK_BYTES &&
    !variables.some((place) => place.space === 'ram' && offset >= place.offset && offset < place.offset + place.size);
  return (
    registersAgree &&
    plain.cycles === edited.cycles &&
    (['ram', 'sram', 'vram', 'cram'] as const).every((space) => {
      const other = edited.memory(space);
      return plain.memory(space).every((byte, at) => byte === other[at] || (space === 'ram' && isStack(at)));
    })
  );
}

/**
 * The edits that make pointers follow what has moved in ROM. A number that only looks like a pointer cannot be told
 * from one, so that is done only to values that are lying idle, as HL is after a copy. Any other refuses the patch.
 */
export function pointerEdits(timeline: Timeline, { before, after }: Rebuild): Edit[] {
  const labels = before.labelsIn('rom', 0, Infinity);
  const hasMoved = ({ name, offset }: Place): boolean => !after.placesNamed(name).some((now) => now.offset === offset);
  const moved = new Map(labels.filter(hasMoved).map((label) => [label.address, label]));
  const movedData = [...moved.values()].filter((label) => before.lines.at(label.offset)?.kind === 'data');
  const moves = new Map<number, number>();
  const edits: Edit[] = [];
  let refusal: UnsafePatch | undefined;
  for (const { name, value, assign } of holders(timeline, before.variables)) {
    const target = moved.get(value) ?? movedData.find(({ address, size }) => value > address && value < address + size);
    if (!target || value < 0x100) continue;
    const doubt = new UnsafePatch(`${name} may point at ${target.name}, which has moved`);
    const now = after.placesNamed(target.name);
    if (!assign || now.length !== 1) throw doubt;
    const newValue = (value + now[0].address - target.address) & 0xffff;
    moves.set(value, newValue);
    edits.push(...assign(newValue));
    refusal ??= doubt;
  }
  if (refusal && !goesUnnoticed(timeline, edits, moves, before.variables)) throw refusal;
  return edits;
}
