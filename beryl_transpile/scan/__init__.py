"""Running a program over many files.

`inputs` names the files, `pieces` cuts them at line ends, a `job` says what to do with each piece, and `search` does
it, here or on `workers`. `session` puts the findings back in order, so the output never depends on who found them.
"""
