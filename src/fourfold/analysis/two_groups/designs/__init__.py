"""What each design of two groups does differently from `Design`."""
