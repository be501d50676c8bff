"""Users' files and columns in, checked arrays out. Internal: the topics call it."""
