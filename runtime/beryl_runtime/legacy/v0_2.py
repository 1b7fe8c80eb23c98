"""The names that version 0.2 had in `beryl_runtime.linked`."""

# ruff: noqa: F401
# mypy: implicit-reexport
from beryl_runtime.cli.command import run_command
from beryl_runtime.combinators.conditions import Earlier, Logic, PCondition
from beryl_runtime.combinators.control import (
    PAtomic,
    PConsuming,
    PLongest,
    PLook,
    PNot,
    PNothing,
    POncePerStart,
    PTestsFirst,
)
from beryl_runtime.combinators.groups import PAsMany, PUnordered
from beryl_runtime.combinators.instruction import PInstruction
from beryl_runtime.combinators.pattern import Pattern, POr, PSeq
from beryl_runtime.combinators.recursion import PCall
from beryl_runtime.combinators.regex_leaves import PBackref, PGroup, PIfSet, PRegex, PUnsetGroups
from beryl_runtime.combinators.repetition import PRepeat, PRepeatSet
from beryl_runtime.combinators.runs import PBal
from beryl_runtime.combinators.scattered import PScattered
from beryl_runtime.combinators.search import PEither, PSearch
from beryl_runtime.combinators.snobol import PAny, PArb, PBreak, PLen, PNotAny, PPos, PRest, PRpos, PSpan, RegexClass
from beryl_runtime.combinators.text_leaves import (
    PBeside,
    PDictionary,
    PFuzzy,
    PFuzzyWords,
    PLineStart,
    PText,
    PWords,
)
from beryl_runtime.combinators.window import PWindow
from beryl_runtime.engines.backtracking import possessive_re
from beryl_runtime.errors import LimitError, MatchError
from beryl_runtime.host import Host
from beryl_runtime.legacy.finders import (
    Automaton,
    AutomatonFinder,
    Finder,
    NativeFinder,
    ResumingFinder,
    RunStartFinder,
    SkippingFinder,
)
from beryl_runtime.legacy.programs import (
    AutomatonForm,
    AutomatonLayout,
    BackedProgram,
    CaptureLayout,
    Found,
    Lexer,
    LexerBranch,
    MachineProgram,
    PFused,
    RegexForm,
    RegexProgram,
    RetryingProgram,
    ShorteningProgram,
    Tokenizer,
    each_record,
    recent_integer,
    short_integer,
    split_at_spaces,
)
from beryl_runtime.loading import first_lines, require_regex
from beryl_runtime.match import Match, SuccessfulMatch
from beryl_runtime.prefilter.multi_literal import MultiLiteralPrefilter
from beryl_runtime.prefilter.native_rules import HyperscanPrefilter
from beryl_runtime.programs.catalog import Catalog
from beryl_runtime.programs.machine_program import HostBoundary
from beryl_runtime.programs.program import Program
from beryl_runtime.programs.scripted_program import ScriptedProgram
from beryl_runtime.records.subjects import OnMiss
from beryl_runtime.rules.any_rule import AnyRuleProgram, MarkedRulesProgram
from beryl_runtime.rules.formulas import Formula
from beryl_runtime.rules.lazy import LazyRules, LazyTokenizer
from beryl_runtime.rules.machine_form import MachineForm
from beryl_runtime.rules.no_rules import NoRules
from beryl_runtime.rules.rule_set import RuleSet
from beryl_runtime.rules.tokens import Token, TokenizeError
from beryl_runtime.script.access import (
    assign_item,
    call_function,
    call_item,
    find_function,
    read_item,
    read_name,
    unless_from_host,
    with_item,
)
from beryl_runtime.script.bits import op_and, op_complement, op_or, op_shift_left, op_shift_right, op_xor
from beryl_runtime.script.boundary import commit_pushes, exported_variables, imported_variables, read_scalar
from beryl_runtime.script.builtins import (
    builtin_array_fill,
    builtin_array_resize,
    builtin_array_to_map,
    builtin_length,
    builtin_map_clear,
    builtin_map_clone,
    builtin_map_create,
    builtin_map_key_delete,
    builtin_map_keys_get,
    builtin_typeof,
)
from beryl_runtime.script.control import (
    caught_value,
    characters_of,
    chosen_case,
    count_between,
    failed_assertion,
    items_with_keys,
    thrown_value,
)
from beryl_runtime.script.functions import CallFrame, ScriptCall, ScriptFunction
from beryl_runtime.script.host import pull_value, push_value
from beryl_runtime.script.numbers import (
    builtin_abs,
    builtin_ceil,
    builtin_cos,
    builtin_cot,
    builtin_floor,
    builtin_frac,
    builtin_lerp,
    builtin_max,
    builtin_min,
    builtin_number,
    builtin_pow,
    builtin_range,
    builtin_round,
    builtin_sign,
    builtin_sin,
    builtin_sqrt,
    builtin_tan,
    builtin_trunc,
)
from beryl_runtime.script.operators import (
    add_numbers,
    add_strings,
    op_add,
    op_compare,
    op_div,
    op_divide,
    op_multiply,
    op_negate,
    op_power,
    op_remainder,
    op_subtract,
)
from beryl_runtime.script.run import ScriptRejection, ScriptRun, ScriptValue, beryl_script
from beryl_runtime.script.tables import script_array, script_map
from beryl_runtime.script.text import (
    builtin_base64_decode,
    builtin_base64_encode,
    builtin_chr,
    builtin_json_parse,
    builtin_json_stringify,
    builtin_ord,
    builtin_string,
    builtin_string_compare,
    builtin_string_delete,
    builtin_string_find,
    builtin_string_insert,
    builtin_string_lowercase,
    builtin_string_replace,
    builtin_string_replace_ignorecase,
    builtin_string_split,
    builtin_string_trim,
    builtin_string_trim_left,
    builtin_string_trim_right,
    builtin_string_uppercase,
    builtin_substring,
    builtin_write,
    builtin_writeln,
    interpolated_string,
)
from beryl_runtime.script.values import as_boolean, bounded_number, op_equal
from beryl_runtime.text.conversions import ListedSymbol, float_field, hex_field, int_field, string_field
from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.vm.variable import Variable
from beryl_runtime.words.dictionary import Dictionary
from beryl_runtime.words.rows import packed_row

ReverseInnerFinder = RunFinder = WordFinder = SkippingFinder
HyperscanFinder = Pcre2Finder = NativeFinder
EitherProgram, UnorderedProgram, AdvisedTokenizer = RegexProgram, MachineProgram, Tokenizer


def PEquivalentWords(words: tuple[str, ...], equivalence: Equivalence) -> PDictionary:
    return PDictionary(Dictionary("".join("\n" + packed_row([word]) for word in words), equivalence, as_written=True))
