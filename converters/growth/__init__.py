"""How a growth is shown: its figures in words, and growth.html."""
