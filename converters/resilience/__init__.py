"""How a restoration and an availability are shown: their summaries, their figures in words, and their pages."""
