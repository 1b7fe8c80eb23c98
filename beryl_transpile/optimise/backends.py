"""The back ends that a user can ask for. None changes a result."""

BACKENDS = ("auto", "combinators", "dfa", "native")
