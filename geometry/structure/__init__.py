"""How bodies make members, and how members meet."""
