const WORDS = 624;
const MIDDLE = 397;

/** MT19937, the generator behind `.dbrnd` and `random()`. */
export class MersenneTwister {
  private readonly state = new Int32Array(WORDS);
  private index = WORDS;

  constructor(seed: number) {
    this.state[0] = seed;
    for (let at = 1; at < WORDS; at++) {
      const previous = this.state[at - 1];
      this.state[at] = Math.imul(1812433253, previous ^ (previous >>> 30)) + at;
    }
  }

  /** From `low` to `high`, both included. */
  between(low: number, high: number): number {
    return (this.next() % (high - low + 1)) + low;
  }

  private next(): number {
    const { state } = this;
    const at = this.index % WORDS;
    const joined = (state[at] & 0x80000000) | (state[(at + 1) % WORDS] & 0x7fffffff);
    let word = state[(at + MIDDLE) % WORDS] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
    state[at] = word;
    this.index = at + 1;
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return (word ^ (word >>> 18)) >>> 0;
  }
}
