"""What studies share. Nothing here imports a study."""
