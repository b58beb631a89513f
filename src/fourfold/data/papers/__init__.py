"""The counts and claims in text that was pasted from a paper, in English or Italian, and which go together."""
