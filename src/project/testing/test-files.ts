import { isRoutineTestFile } from '../../asm/testing/marks';

export const GAMEPLAY_EXTENSION = '.gameplay.json';

export const isGameplayFile = (path: string): boolean => path.toLowerCase().endsWith(GAMEPLAY_EXTENSION);

export const PLAY_TEST_EXTENSION = '.test.play';

export const isPlayScript = (path: string): boolean => path.toLowerCase().endsWith('.play');

const isPlayTest = (path: string): boolean => path.toLowerCase().endsWith(PLAY_TEST_EXTENSION);

/** It is no part of a program, but plays the one of its project. */
export const playsProgram = (path: string): boolean => isGameplayFile(path) || isPlayScript(path);

export const isTestFile = (path: string): boolean =>
  isRoutineTestFile(path) || isGameplayFile(path) || isPlayTest(path);
