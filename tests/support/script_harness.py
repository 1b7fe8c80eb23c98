"""Runs scripts on a Store of their own, without a pattern round them."""

from importlib import import_module

from beryl_runtime.budget import Budget
from beryl_runtime.script.boundary import exported_variables, imported_variables
from beryl_runtime.vm.store import Store
from beryl_transpile.check.script.mistakes import check_scripts
from beryl_transpile.diagnostics import CompileError, Source, Span
from beryl_transpile.emit.bundler.index import homes
from beryl_transpile.emit.script.functions import emit_scripts
from beryl_transpile.limits import deep_recursion
from beryl_transpile.syntax.script.statements import parse_script

RUNTIME_NAMES = {name: getattr(import_module(f"beryl_runtime.{home}"), name) for name, home in homes().items()}


def parsed(*texts):
    with deep_recursion():
        return [parse_script(Span(Source(text), 0, len(text))) for text in texts]


def emitted(*texts):
    scripts = parsed(*texts)
    with deep_recursion():
        if errors := [found for found in check_scripts(scripts, set()) if found.severity == "error"]:
            raise CompileError(errors)
        return emit_scripts(scripts)


def compiled(*texts):
    code = emitted(*texts)
    namespace = dict(RUNTIME_NAMES)
    exec(code.source, namespace)
    return [eval(name, namespace) for name in code.names.values()]


def new_store(variables=None, namespaces=None, functions=None, timeout=60):
    return Store(imported_variables(variables or {}), namespaces, functions, Budget(0, timeout))


def run(*texts, **host):
    """The variables after running the scripts in turn; None if one rejects."""
    store = new_store(**host)
    return exported_variables(store) if all(script(store) for script in compiled(*texts)) else None


def value_of(expression, **host):
    return run(f"#value := {expression}", **host)["value"]
