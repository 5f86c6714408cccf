// A message's fields are declared once, in a schema, which gives both its type and its check on arrival.
import * as v from 'valibot';

export type UnionOf<Kinds extends Record<string, v.ObjectEntries>> = {
  [Kind in keyof Kinds]: { kind: Kind } & v.InferOutput<v.ObjectSchema<Kinds[Kind], undefined>>;
}[keyof Kinds];

export const flag = v.boolean();
export const text = v.string();
export const finite = v.pipe(v.number(), v.finite());
export const bytes: v.GenericSchema<Uint8Array> = v.instance(Uint8Array);
export const samples: v.GenericSchema<Int16Array> = v.instance(Int16Array);
/** RGBA in memory order. */
export const colours: v.GenericSchema<Uint32Array> = v.instance(Uint32Array);

/** Objects that differ by `kind`. It looks the kind up: `v.variant` tries each in turn, too slow for every frame. */
export function unionOf<Kinds extends Record<string, v.ObjectEntries>>(kinds: Kinds): v.GenericSchema<UnionOf<Kinds>> {
  const schemas: Record<string, v.GenericSchema> = {};
  return v.lazy((input) => {
    const kind = (input as { kind?: unknown } | null | undefined)?.kind;
    if (typeof kind !== 'string' || !Object.hasOwn(kinds, kind)) return v.never();
    return (schemas[kind] ??= v.object(kinds[kind]));
  }) as v.GenericSchema<UnionOf<Kinds>>;
}

/** For a large type that is declared elsewhere. Only the given fields are checked. */
export const partlyChecked = <T>(fields: Partial<Record<keyof T, v.GenericSchema>>): v.GenericSchema<T> =>
  v.object(fields as v.ObjectEntries) as v.GenericSchema as v.GenericSchema<T>;

/** A function for each kind of message. The compiler refuses a table that leaves one out. */
export type MessageHandlers<Message extends { kind: string }> = {
  [Kind in Message['kind']]: (message: Extract<Message, { kind: Kind }>) => unknown;
};

export const dispatch = <Message extends { kind: string }>(
  handlers: MessageHandlers<Message>,
  message: Message,
): unknown => handlers[message.kind as Message['kind']](message as never);
