"""``kernelcore app --class``: the server, its addresses, the login and the projector's page."""
