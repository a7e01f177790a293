"""The rules that assign requests to vehicles. None of them imports from another."""
