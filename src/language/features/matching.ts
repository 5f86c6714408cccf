/** How well names match what was typed: 0 if one starts with it, 1 if it holds it, 2 if it has its letters in order. */
export function matcherFor(typed: string): (name: string) => number | undefined {
  const wanted = typed.toLowerCase();
  if (wanted === '') return () => 0;
  return (name) => {
    const lower = name.toLowerCase();
    const whole = lower.indexOf(wanted);
    if (whole >= 0) return Math.min(whole, 1);
    let at = -1;
    for (const letter of wanted) if ((at = lower.indexOf(letter, at + 1)) < 0) return undefined;
    return 2;
  };
}
