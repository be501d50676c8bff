"""Time relia beside its peers, after checking that they give the same answers."""
