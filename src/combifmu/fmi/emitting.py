"""Turn a lowered model into one platform's object file.

Run as ``python -m combifmu.fmi.emitting MODEL.ll PLATFORM``. The object goes into the working folder.
"""

import sys
from pathlib import Path

import llvmlite.binding as llvm

from .toolchain import TARGETS, universal


def _emit(source: str, triple: str) -> bytes:
    machine = llvm.Target.from_triple(triple).create_target_machine(opt=3, reloc="pic", codemodel="small")
    module = llvm.parse_assembly(source)
    module.triple, module.data_layout = triple, str(machine.target_data)
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(module, passes)
    return machine.emit_object(module)


def write_object(source: str, platform: str) -> None:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    slices = [_emit(source, processor.llvm) for processor in TARGETS[platform].processors]
    Path("model.o").write_bytes(universal(slices))


if __name__ == "__main__":
    write_object(Path(sys.argv[1]).read_text(encoding="utf-8"), sys.argv[2])
