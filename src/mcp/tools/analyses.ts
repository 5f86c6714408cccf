import { formatFinding } from '../../base/diagnostic';
import { profileText, summarise } from '../../debugger/profile/profile-summary';
import { section } from './answer';
import type { Tool, Workspace } from './workspace';

export async function findingLines(workspace: Workspace, signal: AbortSignal): Promise<string[]> {
  const lines = workspace.diagnosticLines(await workspace.session.findings(signal), formatFinding);
  return lines.length > 0 ? section('Findings of the hardware checks', lines) : ['The hardware checks found nothing.'];
}

export const findings: Tool<'findings'> = async (_, { workspace, signal }) => ({
  text: (await findingLines(workspace, signal)).join('\n'),
});

export const profile: Tool<'profile'> = async (range, { workspace, signal }) => ({
  text: profileText(summarise(await workspace.session.profile(range, signal)), workspace.shorten).trimEnd(),
});
