// The condition of the exception filter for hardware faults chooses its checks: `write-to-rom, stack-overflow`,
// `!sms1-differs`, `vram-too-fast if frame > 100`. Without an id it means all checks.
import { UserError } from '../../base/errors';
import { nearest } from '../../base/suggestions';
import { CHECK_IDS, isCheckId, type CheckId } from '../../core/checks';

function checkNamed(word: string): CheckId {
  const id = word.replace(/^!/, '').toLowerCase();
  if (isCheckId(id)) return id;
  const meant = nearest(id, [...CHECK_IDS]);
  const remedy = meant ? `Did you mean '${meant}'?` : `Use ${CHECK_IDS.join(', ')}. An expression goes after 'if'.`;
  throw new UserError(`There is no hardware check '${id}'. ${remedy}`);
}

export function parseCheckCondition(text = ''): { ids: CheckId[]; condition?: string } {
  const [, list, condition] = /^(.*?)(?:(?<![\w-])if\b(.*))?$/is.exec(text)!;
  if (condition?.trim() === '') throw new UserError("Put an expression after 'if', such as frame > 100.");
  const words = list.replace(/!\s+/g, '!').match(/[^\s,|]+/g) ?? [];
  const chosen = words.filter((word) => !word.startsWith('!')).map(checkNamed);
  const leftOut = words.filter((word) => word.startsWith('!')).map(checkNamed);
  const ids = CHECK_IDS.filter((id) => (chosen.length === 0 || chosen.includes(id)) && !leftOut.includes(id));
  return { ids, condition };
}
