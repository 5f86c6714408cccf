import type { MachineConfig } from '../../core/config';

export type SoundWrite = 'writePsg' | 'writeStereo' | 'writeFmAddress' | 'writeFmData' | 'writeAudioControl';

const STEREO_PORT = 0x06;
const FIRST_FM_PORT = 0xf0;
const FM_WRITES = ['writeFmAddress', 'writeFmData', 'writeAudioControl'] as const;

/** The method of `Sound` that a write to this port reaches, if any. */
export function soundWriteAt(port: number, { model, cartridge, fm }: MachineConfig): SoundWrite | undefined {
  if ((port & 0xc0) === 0x40) return 'writePsg';
  if (port === STEREO_PORT) return model === 'gg' && cartridge === 'gg' ? 'writeStereo' : undefined;
  return fm && port >= FIRST_FM_PORT ? FM_WRITES[port - FIRST_FM_PORT] : undefined;
}
