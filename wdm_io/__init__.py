"""Files in and out: networks, services and the plan folder."""
