"""Solve the Least Cost Influence Problem: whom to pay, and how much, so that word of mouth does the rest."""
