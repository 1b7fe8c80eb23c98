"""SNOBOL-style pattern combinators, and what generated matchers run on."""
