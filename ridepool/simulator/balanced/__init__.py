"""The dispatcher that needs the fewest vehicles. It runs on the detour dispatcher's kernel."""
