"""What the command line and the calculator share: a function's fields, and how typed text becomes its arguments."""
