import fc from 'fast-check';

const PIECES = [...'0179fF$:,.()[]{}|=;_- \n', '99999999', '-1', '\0', 'é', ''];

/** A text with a few characters changed, or with stretches dropped, doubled or cut off. */
export function mutations(text: string) {
  const place = fc.nat(text.length);
  const length = fc.nat(400);
  const edit = fc.oneof(
    fc.tuple(place, fc.constantFrom(...PIECES)).map(
      ([at, piece]) =>
        (old: string) =>
          old.slice(0, at) + piece + old.slice(at + 1),
    ),
    fc.tuple(place, length).map(
      ([at, count]) =>
        (old: string) =>
          old.slice(0, at) + old.slice(at + count),
    ),
    fc.tuple(place, place, length).map(
      ([at, from, count]) =>
        (old: string) =>
          old.slice(0, at) + old.slice(from, from + count) + old.slice(at),
    ),
    place.map((at) => (old: string) => (at % 4 === 0 ? old.slice(0, at) : old)),
  );
  return fc
    .array(fc.noBias(edit), { minLength: 1, maxLength: 12 })
    .map((edits) => edits.reduce((old, apply) => apply(old), text));
}
