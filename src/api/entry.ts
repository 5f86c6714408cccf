// What `require('mode4')` and `import` get. The code is in the bundle of the commands, so that we ship it only once.
import { createRequire } from 'node:module';
import type * as Library from './mode4';

export const { build, convertAssets, launch, Mode4Error }: typeof Library =
  createRequire(__filename)('./commands.js').library();
