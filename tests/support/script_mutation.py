"""Makes odd scripts, and states what must hold for any text at all."""

import contextlib

from beryl_runtime.errors import MatchError
from beryl_runtime.script.boundary import commit_pushes, exported_variables
from beryl_transpile.check.script.scopes import BUILT_INS
from beryl_transpile.diagnostics import CompileError
from beryl_transpile.syntax.script.expressions import RESERVED_WORDS
from support.script_harness import compiled, new_store

SEEDS = [
    "x = [ 1 , 2.5 , 'a${x}' ] ; m = [ k : x ] ; m . k [ 0 ] += 1",
    "fn f ( a , b ) { result = a ? b : f ( true , - b ) } x = f ( false , 2 ^ 3 div 2 )",
    "function f ( s ) for i : 1 to 3 step 2 do s : s + 'a' ; end for return s ; end function #x := f ( %y )",
    "for v , i in m { switch v { case 1 : continue ; default : break } } do { x -= 1 } while x > 0 and ! false",
    "if x = 1 then reject ; else if x < 2 then write ( x ) ; else x = null ; end if",
    "try { assert ( x != 2 , y ) throw m } catch ( e ) { push e ns ; x = pull ns e }",
    "f = fn ( a ) = fn ( ) = a % 2 ; x = f ( 3 ) ( ) // note \n while x < 3 { x *= 2 }",
    "x = substring ( y , 1 , x ) ; x = string_find ( y , y ) ; x = round ( 2.5 ) ; x = range ( 1 , 3 )",
]
VALUES = ["x", "y", "m", "0", "-1", "2.5", "1e308", "2 ^ 9999", "''", "[ ]", "[ 1 , m ]", "null", "true", "abs"]
PIECES = [*" ".join(SEEDS).split(" "), *RESERVED_WORDS, *BUILT_INS, *VALUES, *"'\"\\${}#\n\r\0\ud800ª²", "/*", "${"]


def mutated(random):
    """`random` has `randrange`."""

    def pick(choices):
        return choices[random.randrange(len(choices))]

    words = pick(SEEDS).split(" ")
    for _ in range(random.randrange(4)):
        at = random.randrange(len(words) + 1)
        words[at : at + random.randrange(2)] = pick([[], [pick(PIECES)], [pick(VALUES)], ["{", pick(SEEDS), "}"]])
    return " ".join(words)


def check_any_text(text):
    """Only CompileError comes of compiling it, and only MatchError of running it. Says whether it compiled."""
    try:
        [script] = compiled(text)
    except CompileError as error:
        assert all(found.help and str(found) for found in error.diagnostics)
        return False
    variables = {"x": 2, "y": "text", "m": {"k": [1]}}
    store = new_store(variables, {"ns": {}}, timeout=0.01)
    with contextlib.suppress(MatchError):
        script(store)
        exported_variables(store)
        commit_pushes(store)
    store.undo(0)
    assert exported_variables(store) == variables
    return True
