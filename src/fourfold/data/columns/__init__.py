"""From counted cells to a study's variables: coding, missing codes, bands, people and time."""
