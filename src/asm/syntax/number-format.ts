/** A number in the notation of the one that it replaces. */
export function formatLike(old: string, value: number): string {
  const [, prefix = '', digits, suffix = '', size = ''] = /^(\$|%|0x|0b(?=[01]+$))?([\da-f]*)(h)?(\.[bwl])?/i.exec(
    old,
  )!;
  const radix = /%|0b/i.test(prefix) ? 2 : prefix || suffix ? 16 : 10;
  const text = value.toString(radix).padStart(radix === 10 ? 1 : digits.length, '0');
  const inTypedCase = /[a-f]/.test(digits) ? text : text.toUpperCase();
  return `${prefix}${suffix && !/^\d/.test(inTypedCase) ? '0' : ''}${inTypedCase}${suffix}${size}`;
}
