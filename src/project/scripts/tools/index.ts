// The tools of devkitSMS, PSGlib and BMP2Tile that are built in. This file is loaded when a script first calls one.
import { bmp2tile } from './bmp2tile';
import { assets2banks, folder2c } from './data-tools';
import { psgcomp, psgdecomp, vgm2psg } from './psg-tools';
import type { Tool, ToolName } from './tool';

export const TOOLS: Record<ToolName, Tool> = { assets2banks, folder2c, bmp2tile, vgm2psg, psgcomp, psgdecomp };
