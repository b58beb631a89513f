"""What all studies' reports share. It knows no study by name, and computes no statistic.

A study's findings turn themselves into a `Document` of plain blocks, and each format writes any document.
"""
