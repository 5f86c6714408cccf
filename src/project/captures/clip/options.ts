export const MAX_CLIP_SCALE = 8;
