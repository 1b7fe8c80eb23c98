"""What runs a regex, and how its groups become captures and results.

May import: errors, budget, match, text.
"""

# Modules linked by version 0.1 import it from here.
from beryl_runtime.engines.backtracking import possessive_re as possessive_re
