"""Priority rules, differential evolution and the max-min ant system."""
