import '../src/core/z80/opcodes';
