"""Numerical methods that know nothing about materials. Internal: the topics call them."""
