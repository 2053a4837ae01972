"""What a user says about failures: the names of risks, scenarios, and how often each risk is down."""
