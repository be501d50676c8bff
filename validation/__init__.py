"""How often each kind of interval covers a known truth. Appendix C shows the results."""
