"""Comparing two groups' counts: crude, pooled or modelled. A `Design` says what differs from one study to another."""
