export const RELOAD_MODES = ['replay', 'patch', 'restart', 'off'] as const;

export type ReloadMode = (typeof RELOAD_MODES)[number];
