"""IFC to plain members, bars and materials; property sets and BCF out."""
