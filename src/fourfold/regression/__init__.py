"""Regression. `fit_model(spec, records)` is the only way to a fit, and its `FittedModel` the only way to read one.

A *level* here is always a category's. The 95% of an interval is its *confidence*.
"""
