"""Bin packing with several sizes of bin, at the least cost: the clients of two nodes into services.

Small problems are solved by dynamic programming, and large ones as an integer program over the ways to fill a bin.
"""
