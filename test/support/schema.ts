/** The keys of a schema that `settings` made. */
export const keysOf = (schema: any): string[] => Object.keys(schema.pipe.find((step: any) => step.entries).entries);
