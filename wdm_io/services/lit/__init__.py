"""`--lit`: an inventory of the services that are in use already, from its table to a plan that is kept."""
