"""From lines to records, and from a log to an Arrow table.

`subjects` numbers the lines and joins them into entries, `sources` reads whatever `table` is given in blocks, `tables`
matches each block, through a `listing` if the compiled core can, and `columns` gives the values their Arrow types.
`pyarrow` is imported only when a table is made.

May import: errors, loading, match, host, text.
"""
