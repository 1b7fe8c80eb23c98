"""How a stored sample is opened, and what it is asked."""

import json
import pickle
import types
import warnings


def opened(path):
    if path.suffix == ".pickle":
        return pickle.loads(path.read_bytes())
    module = types.ModuleType("stored")
    exec(path.read_text("utf-8"), vars(module))
    return module


def answers(matcher, case):
    """What every release can answer."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return [
            [
                matcher.match(text).to_dict(),
                [list(found.span) for found in matcher.finditer(text)],
                matcher.scan(text),
                [[token.rule, token.text] for token in matcher.tokenize(text)] if case["tokenizes"] else None,
            ]
            for text in case["subjects"]
        ]


def later_answers(matcher, case, **options):
    """What version 0.2 added. Each subject is also put at the end of a long text, where prefilters are used."""

    def ask(text):
        whole, first = matcher.fullmatch(text, **options), matcher.search(text, **options)
        return [
            matcher.parse(text, **options),
            list(matcher.records([text + "\n"], **options)),
            whole and whole.variables,
            first and [first.span, first.groups()],
            matcher.count(text, **options),
            matcher.sub("<$0>", text, **options)[-60:],
            {name: rule.match(text, **options).span for name, rule in matcher.rules.items()},
            matcher.scan(text, **options),
        ]

    subjects = case["subjects"]
    return json.loads(json.dumps([ask(text) for text in (*subjects, "- -\n" * 1_500 + "\n".join(subjects))]))
