"""Plan optical (WDM) networks."""
