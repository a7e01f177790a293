"""What the compiled code of all dispatchers shares."""
