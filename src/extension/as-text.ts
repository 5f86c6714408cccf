/** A notification makes a link of `[text](target)`, and a label an icon of `$(name)`. A user's text is neither. */
export const asText = (text: string): string => text.replace(/(?<=[\]$])\(/g, '\u200b(');
