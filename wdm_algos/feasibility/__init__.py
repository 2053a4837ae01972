"""`wdm ask`: whether one further demand fits a plan as it is, and if not, what is in its way."""
