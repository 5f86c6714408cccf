import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { crc32 } from '../../src/base/crc32';

describe('crc32', () => {
  it('agrees with gzip, at any length', () => {
    const ofGzip = (bytes: Uint8Array) => gzipSync(bytes).subarray(-8).readUInt32LE();
    const law = fc.property(fc.uint8Array({ maxLength: 300, size: 'max' }), (bytes) => crc32(bytes) === ofGzip(bytes));
    fc.assert(law, { seed: 1, numRuns: 100 });
  });
});
