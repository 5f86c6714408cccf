/** Stops VS Code from showing `[text](target)` in a notification as a link, or `$(name)` in a label as an icon. */
export const escapeMarkup = (text: string): string => text.replace(/(?<=[\]$])\(/g, '\u200b(');
