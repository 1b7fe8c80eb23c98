"""Running a program over many files.

`inputs` names the files, `chunks` cuts them at line ends, a `job` says what to do with each chunk, and `search` does
it, here or on `workers`. `session` puts the findings back in order, so the output never depends on who found them.

May import: diagnostics, limits, caching, rx, plan, optimise, matcher.
"""
