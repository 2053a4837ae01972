"""What every format is read into, and the reading of names, values, text and files as people write them."""
