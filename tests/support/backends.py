"""The ways to run a program."""

import builtins
import sys
import types

import beryl_transpile as beryl

BACKENDS = ("auto", "combinators", "dfa", "native", "standalone")
OWN_PACKAGES = ("beryl_transpile", "beryl_runtime", "beryl_templates", "pyparsing", "jinja2")


def built(source, backend, path=None):
    if backend != "standalone":
        return beryl.compile(source, path=path, backend=backend)
    return loaded(beryl.transpile(source, path=path))


def loaded(module_source):
    """A generated module, run with the project's packages out of its reach."""

    def guarded_import(name, *arguments, **options):
        assert name.partition(".")[0] not in OWN_PACKAGES, f"a standalone module imports {name}"
        return __import__(name, *arguments, **options)

    module = sys.modules["standalone_matcher"] = types.ModuleType("standalone_matcher")
    module.__builtins__ = vars(builtins) | {"__import__": guarded_import}
    exec(compile(module_source, "standalone_matcher.py", "exec"), vars(module))
    return module
