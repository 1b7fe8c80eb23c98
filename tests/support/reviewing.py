"""What the tests of the command and of its views share."""

import io
from collections import namedtuple
from contextlib import redirect_stderr, redirect_stdout

from beryl_transpile.cli.transpile import main

Finished = namedtuple("Finished", "status out err")

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}

EVERY_CONSTRUCT = r"""
DEFINE octet { 1 : ER {CONTIGUOUS;} : {{ REPEAT 1 3; }} {{ 1 : EC : !d ;; }} %n
    : || if number(#n) > 255 then reject; || ;; }
DEFINE list { 1 : EX : ( ;; & 2 : ER : {{ REPEAT 0+; }} {{ ( 1 : EM : list ;; 2 : EC : !c ;; ) }} ;; & 3 : EX : ) ;; }
DEFINE unused { 1 : EX : 日本語のテキスト ;; }
RULE address { 1 : EM : octet ;; & 2 : EX : . ;; & 3 : EM : octet ;; }
RULE ing { 1 : ER : {{ REPEAT 1+; }} {{ 1 : EC : !c ;; }} ;; & 2 : EX : ing ;; }
HIDDEN RULE 27 { 1 : EQ {IGNORE CASE;} : error ;; }
RULE alert = ANYLINE(address AND 27) AND NOT EVERYLINE(27);
{
  1 : EQ {FUZZY 1;} : warning %word ;;
  2 : ES : (cat car dog door ~"</script>") ;;
  (( 3 : EX {OFFSET 2; RANGE 40;} : x ;; 4 : EC : {a & b} ;; 5 : ES : {p q} ;; ))
  6 : ER : {{ REPEAT 2+; }} {{ 1 : EX : NH ;; }} _count ;;
  7 : ER : {{ REPEAT 0; }} {{ 1 : EX : debug ;; }} ;;
  8 : EN : {{ LOOKFORWARD id ; 1 : EX : id ;; & 2 : EV {UNTIL ~" ";} : * %id ;; }} {{ 1 : EY : NULL ;; }} ;;
  9 : EM : list ;; & 10 : EV {BALANCED;} : * ;; & 11 : EX : #word ;; & 12 : EQ {INTERPRET PCRE;} : ~"\d+(?:px|em)" ;;
    & 13 : ER : {{ REPEAT (2 4); }} {{ 1 : EC {EXCEPT;} : (a - f) ;; }} ;;
}
"""


def run_of(echelon):
    return "ER : {{ REPEAT 1+; }} {{ 1 : EC : " + echelon + " ;; }}"


def nested(levels):
    """A chain and a repetition at each level."""
    return "1 : EX : a ;; & 2 : ER : {{ REPEAT 2; }} {{\n" * levels + "1 : EX : b ;;\n" + "}} ;;\n" * levels


def captured(run, *, terminal=False):
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    out.isatty = lambda: terminal
    with redirect_stdout(out), redirect_stderr(err):
        status = run()
    return Finished(status, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())


def command(*arguments, terminal=False):
    """Run `beryl-transpile` in this process."""
    return captured(lambda: main(arguments), terminal=terminal)
