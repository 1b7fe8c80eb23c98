"""What the tests of the regex dialects share."""

from beryl_transpile.check.program import check_program
from beryl_transpile.convert.program import from_regex
from beryl_transpile.diagnostics import CompileError, Source
from beryl_transpile.rx.parse.catalog import DIALECTS

TOKENS = [
    *sorted({opening for dialect in DIALECTS.values() for opening in dialect.constructs.readers}),
    *"abAé😀01789_-,:;~\"'#<>=&%$@ \n\r\0\ud800" + "))))]]||**++??{}",
    *(r"\Q", r"\E", "(?#", "{2}", "{1,3}", "{,2}", "{99999999999999999999}", "{e<=1}", "[:alpha:]", "[^", "{L}"),
    *("(?i)", "(?x)", "(?xx)", "(?m)", "(?-s)", "(?J)", "(?a)", "(?-g)", "(?^", "(?:", "(?<n>", "(?(1)", "(?(?=a)"),
    *("(a)", "(?<n>b?)", r"\k<n>", "{-1}", "{41}", "1~word)", "{01x00001}", "DEFINE)"),
]


def embedded(pattern, dialect, commands=""):
    quoted = pattern.replace('"', '""')
    return f'1 : EQ {{INTERPRET {dialect.upper()}; {commands}}} : ~"{quoted}" ;;'


def assert_is_handled(pattern, dialect):
    """A pattern is refused with a diagnostic that points into it, or it converts to a valid program."""
    try:
        program = from_regex(pattern, dialect=dialect)
    except CompileError as error:
        (found,) = error.diagnostics
        assert found.code.startswith("E4") and found.help and str(error)
        assert 0 <= found.span.start <= found.span.end <= len(pattern)
    else:
        _, diagnostics = check_program(Source(program))
        assert [found for found in diagnostics if found.severity == "error"] == [], program
