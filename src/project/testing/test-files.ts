import { isRoutineTestFile } from '../../asm/testing/marks';

export const GAMEPLAY_EXTENSION = '.gameplay.json';

export const isGameplayFile = (path: string): boolean => path.toLowerCase().endsWith(GAMEPLAY_EXTENSION);

export const isTestFile = (path: string): boolean => isRoutineTestFile(path) || isGameplayFile(path);
