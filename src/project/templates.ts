/** What a new project can start from. Each is a folder of examples/, which .vscodeignore and .npmignore must let in. */
export const TEMPLATES = {
  starter: { entry: 'main.asm', title: 'Assembly', summary: 'A sprite that moves with the pad. Needs nothing else.' },
  platformer: {
    entry: 'main.asm',
    title: 'Platform game',
    summary: 'A whole scrolling game in assembly, with Tiled levels, sprites, music and tests.',
  },
  c: { entry: 'main.c', title: 'C', summary: 'A picture and a sprite, with no library. Needs SDCC.' },
  devkitsms: {
    entry: 'main.c',
    title: 'C with devkitSMS',
    summary: 'A picture, a sprite and music. Needs SDCC and devkitSMS.',
  },
};

export type TemplateName = keyof typeof TEMPLATES;

export const TEMPLATE_NAMES = Object.keys(TEMPLATES) as TemplateName[];
