"""The page that presents a sizing."""
