"""The solver for internal nodes, which all models use.

A point starts from a prediction. Coupled nodes move together by Broyden's method, which is quick
but can fail. A lone node, and coupled ones after such a failure, go through nested bracketed
searches, which cannot fail on a continuous imbalance and end only at a stable state.

It needs no derivatives, so a model's equations appear once in its kernel. Like them, it is written
once and runs on arrays and on symbols. Each lane goes its own way and stands still once it is
solved, so no result depends on the other lanes.
"""
