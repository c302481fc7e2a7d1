"""IFC entities as members, bars and materials. `files.read_model` is the way in."""
