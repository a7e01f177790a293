"""The public functions. Only here is a scenario opened, run and reported in one go."""
