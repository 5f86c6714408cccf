import { SetupError } from './system.mjs';

/** Packages the extension in a folder as it stands, without building it. Needs the npm packages. */
export async function packageExtension(folder, file) {
  const { createVSIX } = await import('@vscode/vsce');
  // Everything is bundled, and there is no public address to which the README's links could be rewritten.
  const options = { dependencies: false, allowMissingRepository: true, rewriteRelativeLinks: false, skipLicense: true };
  const print = console.log;
  console.log = () => {}; // vsce has no other way to keep from listing every file.
  try {
    await createVSIX({ cwd: folder, packagePath: file, ...options });
  } catch (error) {
    throw new SetupError(`The extension could not be packaged: ${error.message}`);
  } finally {
    console.log = print;
  }
}
