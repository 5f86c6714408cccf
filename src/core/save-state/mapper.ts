import { DETECTED_MAPPERS, SegaUse } from '../cartridge/mapper-detection';
import { MAPPER_BY_KIND } from '../cartridge/mappers';
import { MAPPERS, type MapperKind } from '../config';
import type { Machine } from '../machine';
import type { Fields } from './file';

/**
 * Adapts a state's fields to a console that detects its mapper, or to one that is set to the mapper that was detected.
 * Returns the mapper that the state must name.
 */
export function migrateMapperFields(fields: Fields, version: number, machine: Machine): MapperKind {
  const saved = fields.get('console.mapper');
  const detected = machine.config.detectsMapper ? DETECTED_MAPPERS.find((kind) => kind === saved) : undefined;
  const mapper = detected ?? machine.mapper;
  // Version 1 has no state for mapper detection, which then starts from the mapper that the file names.
  if (version === 1) fields.set('memory.mapper', MAPPERS.indexOf(mapper)).set('memory.segaUse', SegaUse.None);
  // A Korean cartridge has no RAM, but a console that detects its mapper keeps room for Sega's.
  const isKorean = mapper !== 'sega' && DETECTED_MAPPERS.includes(mapper);
  const ram = fields.get('memory.cartridgeRam');
  if (isKorean && ram instanceof Uint8Array && [0, MAPPER_BY_KIND.sega.ramSize].includes(ram.length)) {
    const { length } = machine.memory('sram');
    if (ram.length !== length) fields.set('memory.cartridgeRam', new Uint8Array(length).fill(0xff));
  }
  return mapper;
}
