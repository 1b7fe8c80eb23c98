"""Deep programs on a small stack."""

import subprocess
import sys

import pytest

import beryl_transpile as beryl
from beryl_transpile import limits

DEEP = """
import beryl_transpile as beryl
program = "1 : ER : {{ REPEAT 1+; }} {{ " * 100 + "1 : EX : a ;;" + " & 2 : EX : b ;; }} ;;" * 100
print(beryl.compile(program).match("a" + "b" * 100).span)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="sets the stack's size with ulimit")
def test_a_hundred_nested_ers_on_a_stack_of_two_megabytes():
    command = ["sh", "-c", 'ulimit -s 2048 && exec "$0" -W ignore -c "$1"', sys.executable, DEEP]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "(0, 101)\n"


def test_results_and_errors_come_back_from_the_large_stack(monkeypatch):
    monkeypatch.setattr(limits, "_CALLS_TAKE_STACK", True)
    assert beryl.compile("1 : EX : a ;;").match("ba").span == (1, 2)
    with pytest.raises(beryl.CompileError, match="E10"):
        beryl.compile("1 : EX : a")


def test_running_out_of_recursion_is_a_diagnostic():
    def endless():
        endless()

    with pytest.raises(beryl.CompileError, match="E120: the program nests too deeply"):
        limits.deep_recursion()(endless)()
