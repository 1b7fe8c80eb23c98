"""IR to regex text, combinator expressions and the generated module."""
