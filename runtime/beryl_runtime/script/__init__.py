"""What transpiled scripts run on: values, operators, built-in functions, limits, and the boundary to the host.

May import: errors, budget, host, text, vm.
"""
