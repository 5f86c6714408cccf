import { assemble } from '../../asm/assemble';
import type { Assembly } from '../../asm/result';
import type { TestMarks } from '../../asm/testing/marks';
import { TestRecorder } from '../../asm/testing/test-recorder';
import { Assembler } from '../toolchains/wla-dx/assembler';

const marks = new WeakMap<Assembly, TestMarks>();

/** Notes a program's tests and assertions, which no other build pays for. */
export class TestAssembler extends Assembler {
  constructor() {
    super((request) => {
      const testRecorder = new TestRecorder();
      const assembly = assemble({ ...request, testRecorder });
      marks.set(assembly, testRecorder.marks());
      return assembly;
    });
  }

  marksOf(assembly: Assembly | undefined): TestMarks | undefined {
    return assembly && marks.get(assembly);
  }
}
