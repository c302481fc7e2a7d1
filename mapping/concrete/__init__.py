"""What every concrete method shares: bodies, bar layouts, anchorage, laps and cover."""
