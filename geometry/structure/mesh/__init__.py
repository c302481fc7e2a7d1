"""A mesh of finite elements laid over the members: where it stands, and which element lies in which member."""
