"""Users' files and columns in, checked arrays out. Its public functions are in `relia` itself."""
