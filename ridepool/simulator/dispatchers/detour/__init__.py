"""The dispatcher of real services: least added driving, within promises to every rider."""
