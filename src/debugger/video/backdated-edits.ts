// An edit made at a stop changes nothing that the beam has drawn. To show it, the views treat it as made earlier.
import { Cell } from '../../core/written';
import type { Edit } from '../edits';
import type { Timeline } from '../history/timeline';
import { cellOfEdit } from './parts';
import { editAccess, type Access, type Recording } from './recording';

export interface Backdated {
  /** As if each edited byte or register had held its new value from the start until the edit. */
  recording: Recording;
  /** By `Cell`: its last edit. */
  edits: Map<number, { edit: Edit; cycles: number; index: number }>;
}

function isVideoEdit(edit: Edit): boolean {
  return edit.kind === 'vdp-register' || (edit.kind === 'byte' && (edit.space === 'vram' || edit.space === 'cram'));
}

/** Whether the frames that the picture shows have an edit of the VDP. It is quick, and needs no recording. */
export function hasRecentVideoEdit({ log, machine }: Timeline): boolean {
  for (let index = log.played - 1; index >= 0 && log.events[index].frame >= machine.frame - 1; index--) {
    const { change } = log.events[index];
    if (change.kind !== 'input' && isVideoEdit(change)) return true;
  }
  return false;
}

function cellsWrittenBy({ kind, target, edit }: Access): number[] {
  if (edit) return [cellOfEdit(edit)];
  if (kind === 'vram') return [Cell.Vram + target];
  // A Game Gear stores both bytes of a colour when the second is written.
  if (kind === 'cram') return [Cell.Cram + target, Cell.Cram + (target ^ 1)];
  return kind === 'register' ? [Cell.VdpRegister + (target & 0xff)] : [];
}

export function backdateEdits(recording: Recording): Backdated {
  const edits: Backdated['edits'] = new Map();
  recording.accesses.forEach(({ edit, cycles }, index) => {
    if (edit && isVideoEdit(edit)) edits.set(cellOfEdit(edit), { edit, cycles, index });
  });
  if (edits.size === 0) return { recording, edits };
  const accesses = Array.from(edits.values(), ({ edit }) => editAccess(recording.began, edit));
  recording.accesses.forEach((access, index) => {
    accesses.push(access);
    for (const cell of cellsWrittenBy(access)) {
      const last = edits.get(cell);
      if (last && last.index > index) accesses.push(editAccess(access.cycles, last.edit));
    }
  });
  return { recording: recording.withAccesses(accesses), edits };
}
