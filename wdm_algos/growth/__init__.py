"""Growth over the years: the last year is planned, and each earlier one takes a part of that plan."""
