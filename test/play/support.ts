import { walker } from '../testing/walker';

/** `SLOW` frames pass before the game starts. `Stepped` is reached in each frame in which Right is held. */
export const game = (slow = 0) =>
  walker('Stepped: nop').replace(
    '  ld a,START\n',
    `.rept ${slow}\n  ld bc,2300\n-: dec bc\n  ld a,b\n  or c\n  jr nz,-\n.endr\n  ld a,START\n`,
  );

export const WALK = 'until iff1\nhold right\nuntil @Steps == 10\nrelease\n';
