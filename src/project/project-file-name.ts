// Apart from the file's reader, which brings the schemas of every kind of asset into the extension's activation.
export const PROJECT_FILE = 'mode4.json';
