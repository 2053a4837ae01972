"""`--keep` and `--lit` for clients: those that are in service stay on their legs.

The client rows are set aside while `Earlier` holds the services, and then join them again.
"""
