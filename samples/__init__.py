"""The worked examples as IFC models with their job files."""
