"""What the three kinds of workbook have in common: sheets of cells, and which sheet holds what."""
