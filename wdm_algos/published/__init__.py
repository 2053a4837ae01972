"""The papers' algorithms, one module for each paper or method, on a few common parts."""
