"""The smallest fleet that meets service targets, with a stated confidence."""
