// Gives a script's program the start-up file, headers and libraries of one version of devkitSMS.
import { fileWarning } from '../../../base/diagnostic';
import { orUndefined, UserError } from '../../../base/errors';
import { listOf } from '../../../base/format';
import { basename, dirname, fileNameOf, isInsideByName, resolveWritten } from '../../../base/paths';
import { decodeText, encodeUtf8, latin1 } from '../../../base/text';
import { PROJECT_FILE } from '../../project-file';
import type { PlanContext } from './c-programs';
import { isCurrentHeader, noKitError, tryFindKit, type Kit } from './kit';
import { currentName, familyOf, isKitFile, isOldObject, KIT_HEADER } from './kit-names';
import { OLD_KIT } from './kit-source';
import type { SdccPlan } from './plan';
import { filesOfPlan } from './run-plan';
import { includedNames } from './source-copies';

/** One of the kit's files that the program names. */
interface Use {
  /** Where it is, or else where the program expects it. */
  path: string;
  isFound: boolean;
}

/** The kit's headers that the sources may include, and whether they play anything with PSGlib. */
function scanSources({ graph, sdcc }: PlanContext, plan: SdccPlan): { headers: Use[]; playsPsg: boolean } {
  const files = filesOfPlan(graph, plan);
  const headers = new Map<string, Use>();
  const seen = new Set<string>();
  let playsPsg = false;
  const visit = (path: string, includeDirs: string[]): void => {
    const bytes = seen.has(path) ? undefined : orUndefined(() => files.read(path));
    seen.add(path);
    if (!bytes) return;
    playsPsg ||= /\bPSG(SFX)?Play\w*\s*\(/.test(latin1(bytes));
    for (const name of includedNames(bytes)) {
      const isKits = KIT_HEADER.test(fileNameOf(name));
      const folders = [dirname(path), ...includeDirs, ...(isKits ? sdcc.includeDirs : [])];
      const found = folders.map((folder) => files.find(folder, name)).find(Boolean);
      const expected = found ?? resolveWritten(dirname(path), name);
      if (isKits) headers.set(expected, { path: expected, isFound: !!found });
      else if (found) visit(found, includeDirs);
    }
  };
  for (const { tool, source, includeDirs } of plan.modules) if (tool === 'compiler') visit(source, includeDirs);
  return { headers: [...headers.values()], playsPsg };
}

/** Changes the plan. A library that the script builds from source stays. Throws a `UserError`. */
export function useOneKit(context: PlanContext, plan: SdccPlan): void {
  const { graph, project, sdcc, diagnostics } = context;
  const { disk } = graph;
  const files = filesOfPlan(graph, plan);
  const built = plan.modules.map(({ object }) => object);
  const isBuilt = (path: string): boolean => plan.modules.some(({ source }) => familyOf(source) === familyOf(path));
  const { inputs } = plan.link;
  inputs.forEach((path, at) => {
    const isAbsent = !built.includes(path) && !files.find(dirname(path), basename(path));
    if (isAbsent)
      inputs[at] = sdcc.libraryDirs.map((folder) => disk.find(folder, basename(path))).find(Boolean) ?? path;
  });
  const binaries = inputs
    .filter((path) => isKitFile(path) && !built.includes(path))
    .map((path): Use => ({ path, isFound: !!files.find(dirname(path), basename(path)) }));
  const scanned = scanSources(context, plan);
  // A header that is under a condition may be missing on purpose. Then its library is not linked.
  const headers = scanned.headers.filter(
    ({ path }) => !isBuilt(path) && binaries.some((each) => familyOf(each.path) === familyOf(path)),
  );
  const uses = [...headers, ...binaries];
  const textOf = (path: string): string => decodeText(orUndefined(() => files.read(path)) ?? new Uint8Array());

  const isOwn = ({ path }: Use): boolean => isInsideByName(path, plan.folder);
  const own = uses.filter((use) => use.isFound && isOwn(use));
  const namesOf = (list: Use[]): string => listOf([...new Set(list.map(({ path }) => basename(path)))], 'and');
  // With this option, SDCC passes arguments as it used to.
  const usesStack = plan.modules.some(({ args }) => /--sdcccall,0/.test(args.join()));
  const old = uses.filter(({ path, isFound }) => {
    if (!isFound || usesStack) return false;
    if (/^smslib\.h$/i.test(basename(path))) return !isCurrentHeader(textOf(path));
    return /^psglib.*\.rel$/i.test(basename(path)) && scanned.playsPsg && isOldObject(textOf(path));
  });
  graph.addInputs(uses.filter(({ isFound }) => isFound).map(({ path }) => path));
  if (old.length > 0 && !project?.useCurrentKit) {
    const are = old.length > 1 ? 'are' : 'is';
    throw new UserError(
      `${namesOf(old)} ${are} from a devkitSMS for SDCC before 4.2, and cannot work with SDCC ${sdcc.version.split(' ')[0]}, which passes arguments in registers.`,
      {
        code: OLD_KIT,
        file: plan.origin,
        remedy: `To build with the current start-up file, headers and libraries instead, put "useCurrentKit": true in ${PROJECT_FILE}. The project's own copies are not changed.`,
      },
    );
  }

  const missing = uses.filter(({ isFound }) => !isFound);
  const isMixed = own.length > 0 && own.length < uses.length;
  const lacksRules = plan.modules.some(({ args }) =>
    args.some((arg) => typeof arg !== 'string' && !files.find(dirname(arg.file), basename(arg.file))),
  );
  const expected = uses.flatMap(({ path }) => /^.*[\\/]devkitsms[^\\/]*(?=[\\/])/i.exec(path)?.[0] ?? []);
  const mustReplace = missing.length > 0 || !!project?.useCurrentKit;
  const kit = mustReplace || isMixed || lacksRules ? tryFindKit(context, plan.folder, expected) : undefined;
  if (mustReplace && !kit)
    throw noKitError(
      context,
      missing.length > 0 ? `This script needs ${namesOf(missing)}` : `${PROJECT_FILE} asks for the current kit`,
    );
  if (!kit) return;
  takePeepholeRules(plan, kit, (path) => !!files.find(dirname(path), basename(path)));
  if (!mustReplace && !isMixed) return;

  const fromKit = (path: string): string => {
    const found = kit.find(currentName(path));
    if (found) return found;
    throw new UserError(`The devkitSMS in ${kit.folder} has no ${currentName(path)}.`, {
      code: 'bad-devkitsms',
      remedy: 'Add it there, or use a complete copy.',
    });
  };
  plan.link.inputs = [
    ...new Set(inputs.map((path) => (binaries.some((each) => each.path === path) ? fromKit(path) : path))),
  ];
  // The first versions of SMSlib used SDCC's own start-up code.
  if (!plan.link.args.includes('--no-std-crt0') && binaries.some(({ path }) => familyOf(path) === 'smslib')) {
    plan.link.args.push('--no-std-crt0');
    plan.link.inputs = [...new Set([fromKit('crt0_sms.rel'), ...plan.link.inputs])];
  }
  for (const { path } of headers) {
    // The header's own comment tells its user to switch options on there.
    const options = textOf(path).match(/^#define[ \t]+(TARGET_GG|PSGLIB_MULTIBANK)[ \t]*$/gm) ?? [];
    const text = [...options, `#include "${fromKit(path)}"`, ''].join('\n');
    if (!disk.isSame(path, fromKit(path))) plan.files.push({ path, data: encodeUtf8(text) });
  }
  for (const { includeDirs } of plan.modules) includeDirs.push(...kit.includeDirs);

  const replaced = own.filter(
    ({ path }) => !isInsideByName(path, kit.folder) && textOf(path) !== textOf(fromKit(path)),
  );
  if (replaced.length === 0 || project?.useCurrentKit) return;
  diagnostics.push(
    fileWarning(plan.origin, 'other-devkitsms', {
      message: `The project has no ${namesOf(uses.filter((use) => !own.includes(use)))}, and the kit's files must be of one version. So its ${namesOf(replaced)} gave way to those in ${kit.folder}.`,
      remedy: `To accept that, put "useCurrentKit": true in ${PROJECT_FILE}. To use the project's own, add the rest of their version.`,
    }),
  );
}

function takePeepholeRules({ modules }: SdccPlan, kit: Kit, exists: (path: string) => boolean): void {
  for (const arg of modules.flatMap(({ args }) => args))
    if (typeof arg !== 'string' && !exists(arg.file)) arg.file = kit.find(basename(arg.file)) ?? arg.file;
}
