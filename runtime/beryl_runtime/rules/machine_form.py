"""A token rule that runs as combinators."""

from __future__ import annotations

from beryl_runtime.combinators.control import PLongest
from beryl_runtime.match import RuleName
from beryl_runtime.programs.machine_program import Call, MachineProgram
from beryl_runtime.rules.tokens import Cutting


class MachineForm:
    """`program` is pinned, and always consumes. `first` matches the characters that it can start with."""

    def __init__(self, rule: RuleName, program: MachineProgram, first: str) -> None:
        self.rule, self.first = rule, first
        self.program = MachineProgram(PLongest(program.pattern), boundary=program.boundary)

    def longest_end(self, cutting: Cutting, start: int) -> int:
        call = cutting.kept[self][0] if self in cutting.kept else Call(self.program, cutting.text, cutting.host, False)
        run = call.solve(start, cutting.budget, recording=False)
        cutting.kept[self] = (call, run)
        return start if run is None else run.pos

    def won(self, cutting: Cutting) -> None:
        self.program.boundary.commit(cutting.kept[self][1])
