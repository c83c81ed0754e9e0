"""The state of a run, which models and heuristics share: the search, the clock and compiled kernels."""
