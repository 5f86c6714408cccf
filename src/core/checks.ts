/** The hardware checks: bugs that may show only on a real console. The debugger looks for each. */
export const CHECK_IDS = [
  'vram-too-fast',
  'vdp-interrupted',
  'irq-clobbers-register',
  'uninitialised-ram',
  'stack-overflow',
  'write-to-rom',
  'bank-switched-under-pc',
  'executing-data',
  'vdp-register-unset',
  'sms1-differs',
  'uninitialised-vram',
  'wrong-bank',
] as const;

export type CheckId = (typeof CHECK_IDS)[number];

export const isCheckId = (text: string): text is CheckId => CHECK_IDS.some((id) => id === text);

export interface CheckSettings {
  silenced?: CheckId[];
  /** The fewest cycles between VRAM accesses in the active display. By default, what is known to work on the model. */
  vramSpacing?: number;
}

/** The spacing that Sega documents. */
const STRICT_VRAM_SPACING = 29;
export const MAX_VRAM_SPACING = 228;

export const VRAM_SPACING_FORMS = `a number of cycles from 1 to ${MAX_VRAM_SPACING}, or "strict" for ${STRICT_VRAM_SPACING}`;

/** Undefined for a value that is none of `VRAM_SPACING_FORMS`. */
export function readVramSpacing(value: unknown): number | undefined {
  if (typeof value === 'string' && value.toLowerCase() === 'strict') return STRICT_VRAM_SPACING;
  const valid = typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= MAX_VRAM_SPACING;
  return valid ? value : undefined;
}
