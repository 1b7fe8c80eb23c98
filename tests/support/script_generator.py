"""Makes well-formed scripts at random, and says what one does."""

from beryl_runtime.errors import MatchError

NUMBERS = ["0", "1", "2", "3", "7", "10", "255", "2.5", "0.0", "(-4)", "(2 ^ 70)"]
STRINGS = ["''", "'a'", "'42'", "'x\\'\"y'", "#text", "#long"]
OTHERS = ["true", "null", "#items", "#table", "[1, 'a']", "[k: 2]", "#unset", "abs", "self", "#host"]
LOCALS = ["a", "b", "result", "l", "run", "count"]
VARIABLES = {"text": "907", "long": "5" * 300, "items": [3, 4.5], "table": {"k": 1}, "n": 6, "a": 5, "b": -2}


class ScriptGenerator:
    """Most values are of the kind that their place wants, so that a script gets somewhere before it fails."""

    def __init__(self, random, *, bits=True):
        self.random, self.pick, self.bits = random, random.choice, bits

    def value(self, kind, depth):
        if kind == "any" or self.random.random() < 0.02:
            kind = self.pick(["number", "number", "string", "boolean", "other"])
        leaves = {
            "number": [*NUMBERS, *"aabbi", "#n", "count"],
            "string": STRINGS,
            "boolean": ["true", "false", "(a < 3)"],
            "other": OTHERS,
        }
        if depth <= 0 or self.random.random() < 0.25:
            return self.pick(leaves[kind])
        operators = "+ + - - * * / % % div" + " & | ~" * self.bits
        forms = {
            "number": [
                *(f"(<number> {operator} <number>)" for operator in operators.split()),
                *("<number> % 3", "<number> div 2", "-<number>", "(<number> ^ 2)", " + ".join(["a"] * 8)),
                *("length(<string>)", "number(#text)", "floor(<number>)", "max(<number>, <number>)", "min(#items)"),
                *("(<boolean> ? <number> : <number>)", "g(<number>)", "(fn(b) = a + b)(<number>)", "#items[0]"),
                *["(<number> << 3)", "(<number> >> <number>)", "(~<number>)"] * self.bits,
            ],
            "string": ["(<string> + <string>)", "string(<any>)", "typeof(<any>)", "'${a}!'", "#text[1]"],
            "boolean": [
                *(f"(<number> {operator} <number>)" for operator in ("<", "<=", "==", "!=", ">")),
                *(f"(<boolean> {operator} <boolean>)" for operator in ("and", "or", "&", "|", "==")),
                *("(<any> == <any>)", "(<any> != <any>)", "(not <boolean>)", "(<string> < <string>)"),
                "(g(<boolean>) | g(<boolean>))",
            ],
            "other": [
                "[<any>, <any>]",
                "(#items + #items)",
                "(<boolean> ? <any> : <any>)",
                "(fn() { a += 1; result = a })()",
            ],
        }
        return self._filled(self.pick(forms[kind]), depth - 1, in_loop=False)

    def statement(self, depth, in_loop):
        forms = [
            *("a = <number>", "b = <number>", "count = <number>", "a += <number>", "b *= <number>", "i = 2"),
            *(f"{self.pick(LOCALS)} = <any>", "#out = <any>", "write(<any>, ' ')", "write(a, b)", "result = <any>"),
            *("l = [0]; l[1] = <any>; write(l)", "l = 'abc'; l[1] = 'x'; write(l)", "#table.k += 1"),
            *("if <boolean> { return <any> }", "if <boolean> { throw <any> }", "assert(<boolean> or a > 0, 'why')"),
            *["if <boolean> { break }", "if <boolean> { continue }"] * 2 * in_loop,
        ]
        compound = [
            *("if <boolean> <block>", "if <boolean> <block> else if <boolean> <block> else <block>"),
            *(
                "for i = 0 to 3 <loop>",
                "for i = 1 downto -2 step -1 <loop>",
                "for i = length(#text) downto 1 step 2 <loop>",
                "for i = 1 to a % 3 <loop>",
            ),
            *(
                "for i = 0 to length(#text) - 1 <loop>",
                "for l, i in 'ab' <loop>",
                "for c in '09' { b = number(c) * 2 - 3; <loop> }",
                "for b in #items <loop>",
            ),
            *("w<n> = 0; while w<n> < 2 { w<n> += 1; <loop> }", "w<n> = 0; do { w<n> += 1; <loop> } while w<n> < 2"),
            *["try <block> catch (l) { write(l) }", "try <block> catch <block>"] * 2,
            "switch <any> { case 1: case 'a': <block> break; case <number>: <block> break; default: <block> }",
            "switch <number> { case 0: <block> default: <block> break; case 2: <block> }",
        ]
        form = self.pick(compound if depth > 0 and self.random.random() < 0.5 else forms)
        return self._filled(form.replace("<n>", str(depth)), depth - 1, in_loop)

    def _filled(self, form, depth, in_loop):
        for hole in ("number", "string", "boolean", "any", "block", "loop"):
            first, *rest = form.split(f"<{hole}>")
            for after in rest:
                if hole in ("block", "loop"):
                    first += self.block(depth, in_loop or hole == "loop") + after
                else:
                    first += self.value(hole, min(depth + 1, 2) if form[0] not in "([" and depth < 0 else depth) + after
            form = first
        return form

    def block(self, depth, in_loop=False):
        return "{\n" + ";\n".join(self.statement(depth, in_loop) for _ in range(self.random.randint(1, 3))) + "\n}"

    def script(self, name="f"):
        start = self.pick(
            ["a = 1; b = 2; count = 0; i = 0;", "b = length(#text); count = 1; i = 3;", "i = 1; count = 2;"]
        )
        body = start + self.block(3) + self.block(2) + "write(a, b, count)"
        parameter = self.pick(["a", "run", "result"])
        text = f"fn {name}({parameter}) {{ {body} }} fn g(x) {{ write('g'); return x }} #out = {name}(4)"
        return text.replace("g(", f"{name}_g(").replace(f"strin{name}_g(", "string(")


def outcome(script, store, exported_variables):
    try:
        verdict = script(store)
    except MatchError as error:
        verdict = type(error).__name__, str(error)
    variables = {name: value for name, value in exported_variables(store).items() if not callable(value)}
    return verdict, "".join(store.output), str(variables).split("<function")[0]
