"""The parts of the runtime that generated code needs: as imports, or cut from the runtime's own source.

May import: nothing.
"""

from beryl_transpile.emit.bundler.bundle import runtime_parts

__all__ = ["runtime_parts"]
