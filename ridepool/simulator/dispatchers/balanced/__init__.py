"""The dispatcher that needs the fewest vehicles."""
